/** Importing a kernel with `?wasm` gives its compiled bytes: see .tools/kernels-plugin.js. */
declare module '*.as.ts?wasm' {
  const bytes: Uint8Array<ArrayBuffer>
  export default bytes
}
