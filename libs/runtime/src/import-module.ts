/** In a file of its own, since the command's scripts get it from their launcher. See tools/build-scripts.js. */
export const importModule = (url: string): Promise<{ readonly default: unknown }> => import(url);
