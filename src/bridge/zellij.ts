// AssemblyScript imports a declared function from the module that has its file's name.
export declare function host_run_plugin_command(): void;
