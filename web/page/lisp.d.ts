// bundle.js makes a string of each LISP source that is imported.
declare module "*.lisp" {
  const text: string;
  export default text;
}
