// Node gives each read from a child's pipe a new buffer, which costs as much as a fast decoder saves. A socket of our
// own can be read into one.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type OnReadOpts, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bytes } from '../input/bytes';

const PIECE = 2 ** 18;
/** The system would cut a socket's path that has more bytes. */
const LONGEST_PATH = 100;

/** A program that bytes go through. */
export class PipedProgram {
  private piece: Uint8Array | undefined;
  private wake = (): void => {};
  private socket!: Socket;
  private child!: ChildProcess;
  private exited!: Promise<unknown>;
  /** Whether it took all of its input, and ended well. Known when `through` ends. */
  hasSucceeded = false;

  /** Undefined where it cannot be started. */
  static async start(command: string, args: readonly string[]): Promise<PipedProgram | undefined> {
    const program = new PipedProgram();
    const buffer = new Uint8Array(PIECE);
    const callback = (length: number): boolean => {
      program.piece = buffer.subarray(0, length);
      program.wake();
      return false;
    };
    const [ours, theirs] = (await socketPair({ buffer, callback }).catch(() => undefined)) ?? [];
    if (!ours || !theirs) return undefined;
    try {
      program.socket = ours.on('close', () => program.wake());
      program.child = spawn(command, args, { stdio: [theirs, theirs, 'ignore'] });
      program.exited = new Promise((resolve) => program.child.on('exit', resolve));
      await once(program.child, 'spawn');
      return program;
    } catch {
      ours.destroy();
      return undefined;
    } finally {
      theirs.destroy();
    }
  }

  /** Gives all that it writes, also if it fails. What `input` throws is thrown. */
  async *through(input: Bytes): Bytes {
    const { socket, child } = this;
    const fed = this.feed(input);
    fed.catch(() => socket.destroy());
    try {
      while (this.piece || !socket.destroyed) {
        if (!this.piece) await new Promise<void>((resolve) => (this.wake = resolve));
        if (!this.piece) continue;
        yield this.piece;
        this.piece = undefined;
        socket.resume();
      }
      this.hasSucceeded = (await fed) && socket.readableEnded && (await this.exited) === 0;
    } finally {
      socket.destroy();
      child.kill();
      await fed.catch(() => {});
    }
  }

  /** False if it did not take all. */
  private async feed(input: Bytes): Promise<boolean> {
    for await (const piece of input)
      if (await new Promise((resolve) => this.socket.write(piece, resolve))) return false;
    this.socket.end();
    return true;
  }
}

/** They meet in a folder that only this user can enter, and that is gone once they have. */
async function socketPair(onread: OnReadOpts): Promise<[ours: Socket, theirs: Socket]> {
  const folder = mkdtempSync(join(tmpdir(), 'cachesweep-'));
  const server = createServer({ pauseOnConnect: true });
  try {
    const path = join(folder, 'pipe');
    if (Buffer.byteLength(path) > LONGEST_PATH) throw new Error(`${path} is too long for a socket.`);
    await once(server.listen({ path, exclusive: true }), 'listening');
    const ours = connect({ path, onread }).on('error', () => {});
    const [[theirs]] = await Promise.all([once(server, 'connection'), once(ours, 'connect')]);
    return [ours, theirs];
  } finally {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
