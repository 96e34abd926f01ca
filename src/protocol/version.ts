/** Two builds of one version differ by when they were built. */
export interface Build {
  version: string;
  built_at: number;
}

// Set by the bundler, or for a part of rz by what loads it.
declare const RZ_BUILD: Build;

export const thisBuild = (): Build => RZ_BUILD;

// Not localeCompare, whose tables take longer to load than a command takes to run.
export function compareVersions(a: string, b: string): number {
  const [own = [], other = []] = [a, b].map((version) => version.match(/\d+/g)?.map(Number));
  return [0, 1, 2].map((place) => (own[place] ?? 0) - (other[place] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

export function isNewer(a: Build, b: Build): boolean {
  return (compareVersions(a.version, b.version) || a.built_at - b.built_at) > 0;
}
