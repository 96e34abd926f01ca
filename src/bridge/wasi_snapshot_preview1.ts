// AssemblyScript imports a declared function from the module that has its file's name.
export declare function fd_read(fd: i32, buffers: usize, count: i32, read: usize): i32;
export declare function fd_write(fd: i32, buffers: usize, count: i32, written: usize): i32;
export declare function fd_close(fd: i32): i32;
export declare function path_rename(
  fromFolder: i32,
  from: usize,
  fromLength: i32,
  toFolder: i32,
  to: usize,
  toLength: i32,
): i32;
export declare function path_open(
  folder: i32,
  lookupFlags: i32,
  path: usize,
  pathLength: i32,
  openFlags: i32,
  rights: i64,
  inheritedRights: i64,
  fdFlags: i32,
  opened: usize,
): i32;
