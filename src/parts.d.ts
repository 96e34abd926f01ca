/** A module of src/, bundled by itself, as source text. */
declare module 'part:*' {
  const source: string;
  export default source;
}
