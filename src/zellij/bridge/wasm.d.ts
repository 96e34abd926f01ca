/** src/bridge, compiled by the bundler. */
declare module 'bridge.wasm' {
  const bytes: Uint8Array;
  export default bytes;
}
