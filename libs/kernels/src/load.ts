/** False under `node --jitless`. */
export const hasWebAssembly = typeof WebAssembly !== 'undefined';

/** Gives a maker of instances, each with a memory of its own. The module is compiled at the first call. */
export function loader<Exports>(base64: string): (imports?: WebAssembly.Imports) => Exports {
  let module: WebAssembly.Module | undefined;
  return (imports) => {
    module ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
    return new WebAssembly.Instance(module, imports).exports as Exports;
  };
}

/** Undefined without WebAssembly, or where address space is limited, as by `ulimit -v`: V8 reserves 10 GiB for each memory. */
export function ifPossible<T>(instantiate: () => T): T | undefined {
  try {
    return hasWebAssembly ? instantiate() : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
