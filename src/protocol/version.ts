/** Two builds of one version differ by when they were built. */
export interface Build {
  version: string;
  built_at: number;
}

// Set by the bundler.
declare const RZ_BUILD: Build;

export const thisBuild = (): Build => RZ_BUILD;

export function compareVersions(a: string, b: string): number {
  return a.localeCompare(b, 'en', { numeric: true });
}

export function isNewer(a: Build, b: Build): boolean {
  return (compareVersions(a.version, b.version) || a.built_at - b.built_at) > 0;
}
