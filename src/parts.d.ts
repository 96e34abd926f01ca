/** A module of src/, bundled by itself, with Brotli and in Base64. */
declare module 'part:*' {
  const source: string;
  export default source;
}
