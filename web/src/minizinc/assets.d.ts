// The bundler copies these files of the compiler, and gives their addresses.
declare module "minizinc/minizinc*" {
  const address: string;
  export default address;
}
