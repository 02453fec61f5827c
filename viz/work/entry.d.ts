/** The address of a module that is built as an entry of its own: see vite.config.ts. */
declare module "*?entry" {
  const url: string;
  export default url;
}
