/** Whether over half pass the test. It looks no further than it must. */
export function isMostly<Item>(items: readonly Item[], test: (item: Item) => boolean): boolean {
  let passed = 0;
  for (let at = 0; 2 * passed <= items.length && 2 * (at - passed) < items.length; at++)
    if (test(items[at])) passed++;
  return 2 * passed > items.length;
}
