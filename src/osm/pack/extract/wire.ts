import { PbfReader } from 'pbf';

const LENGTH_DELIMITED = 2;

/** `pbf` trusts the lengths that it reads. This checks each against the message, so damage cannot make it spin. */
export class Message extends PbfReader {
  /** The next field's number, or 0 at the end. A value that was not read is skipped. */
  next(): number {
    const field = this.nextField();
    if (field === 0 && this.pos !== this.length) throw new Error('a field overruns its message');
    return field;
  }

  bytes(): Buffer {
    const end = this.readPackedEnd();
    if (this.type !== LENGTH_DELIMITED || end > this.length) throw new Error('a field overruns its message');
    const bytes = Buffer.from(this.buf.buffer, this.buf.byteOffset + this.pos, end - this.pos);
    this.pos = end;
    return bytes;
  }

  message(): Message {
    return new Message(this.bytes());
  }

  /** Adds a packed list's numbers to `list`. */
  numbers(list: number[]): void {
    const end = this.#listEnd();
    while (this.pos < end) list.push(this.readVarint());
  }

  /** Likewise, for a list that holds the difference of each number from the one before. */
  sums(list: number[]): void {
    const end = this.#listEnd();
    for (let sum = list.at(-1) ?? 0; this.pos < end; list.push(sum)) sum += this.readSVarint();
  }

  #listEnd(): number {
    const end = this.readPackedEnd();
    if (end > this.length) throw new Error('a list overruns its message');
    return end;
  }
}
