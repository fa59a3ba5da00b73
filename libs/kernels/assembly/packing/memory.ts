// A chunk's columns are at fixed addresses. An instance does one job, whose tables follow them.

export const CHUNK: u32 = 65536;

export const KEYS: usize = 1 << 16;
/** The keys' high halves, the sizes, or the distances to next requests. */
export const VALUES: usize = KEYS + 4 * CHUNK;
export const OPS: usize = VALUES + 4 * CHUNK;
export const SCRATCH: usize = OPS + CHUNK;
export const TABLES: usize = SCRATCH + (1 << 16);

export const WRITE: u8 = 1;
export const DELETE: u8 = 2;

/** False where the system has no more memory to give. */
export function grow(tableBytes: usize): bool {
  const pages = <i32>((TABLES + tableBytes) >>> 16) + 1 - memory.size();
  return pages <= 0 || memory.grow(pages) >= 0;
}

/** Likewise, and writes what is new. It holds zeros already, but a page that is read first costs two faults. */
export function reserve(tableBytes: usize): bool {
  const before = memory.size();
  if (!grow(tableBytes)) return false;
  memory.fill((<usize>before) << 16, 0, (<usize>(memory.size() - before)) << 16);
  return true;
}
