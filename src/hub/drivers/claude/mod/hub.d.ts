/** Written for each agent, beside the mod. */
export const hub: { spool: string; eventPrefix: string; socket: string; url: string };
