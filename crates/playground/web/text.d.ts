declare module "*.ttl" {
  const text: string;
  export default text;
}
