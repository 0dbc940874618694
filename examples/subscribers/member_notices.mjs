// Print one member's notices, with Node's standard library alone, and carry on from the same place after a restart.
//
//   node member_notices.mjs REDIS_URL HOUSE MEMBER POSITION_FILE [--follow]
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { connect } from "node:net";

const [address, house, member, saved, option] = process.argv.slice(2);
const url = new URL(address);
const socket = url.protocol === "unix:" ? connect(url.pathname) : connect(url.port || 6379, url.hostname);
const chunks = socket[Symbol.asyncIterator]();
let buffer = Buffer.alloc(0);

async function readMore() {
  const { value, done } = await chunks.next();
  if (done) throw new Error("Redis closed the connection");
  buffer = Buffer.concat([buffer, value]);
}

async function take(length) {
  while (buffer.length < length + 2) await readMore();
  const text = buffer.toString("utf8", 0, length);
  buffer = buffer.subarray(length + 2);
  return text;
}

async function reply() {
  while (!buffer.includes("\r\n")) await readMore();
  const line = await take(buffer.indexOf("\r\n"));
  const [kind, size] = [line[0], Number(line.slice(1))];
  if (kind === "-") throw new Error(line.slice(1));
  if (size === -1) return null;
  if (kind !== "*") return kind === "$" ? take(size) : line.slice(1);
  const items = [];
  while (items.length < size) items.push(await reply());
  return items;
}

function call(...words) {
  socket.write(`*${words.length}\r\n${words.map((word) => `$${Buffer.byteLength(word)}\r\n${word}\r\n`).join("")}`);
  return reply();
}

if (url.password) await call("AUTH", decodeURIComponent(url.username) || "default", decodeURIComponent(url.password));

const stream = `backstop:{${house}}:notices:${member}`;
const wait = option === "--follow" ? ["BLOCK", "0"] : [];
let position = existsSync(saved) ? readFileSync(saved, "utf8") : "0-0";

for (let found; (found = await call("XREAD", "COUNT", "500", ...wait, "STREAMS", stream, position)); ) {
  for (const [id, [, json]] of found[0][1]) {
    const notice = JSON.parse(json);
    // An amount stays a string: a JavaScript number cannot hold every amount to the cent.
    console.log(notice.id, notice.type, notice.data.amount ?? "-");
    writeFileSync(`${saved}.new`, (position = id));
    renameSync(`${saved}.new`, saved);
  }
}
socket.destroy();
