// Sign a payment and send it to a house under controls, with Node's standard library alone.
//
//   node signed_payment.mjs REDIS_URL HOUSE REALM OPERATOR KEY_FILE ID MEMBER DIVISION AMOUNT
import { createPrivateKey, sign } from "node:crypto";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";

const [address, house, realm, operator, keyFile, id, member, division, amount] = process.argv.slice(2);

// Node does not read OpenSSH's format. With no passphrase, the private half holds the length 64, the seed, and the
// public key, which is the last place in the file where that key appears.
function privateKey(text) {
  const file = Buffer.from(text.replace(/-----.*-----|\s/g, ""), "base64");
  const kind = file.indexOf("ssh-ed25519");
  if (kind < 0 || file.toString("latin1", 19, 23) !== "none") throw new Error("give an Ed25519 key with no passphrase");
  const publicKey = file.subarray(kind + 15, kind + 47);
  const seed = file.subarray(file.lastIndexOf(publicKey) - 32, file.lastIndexOf(publicKey));
  const key = { kty: "OKP", crv: "Ed25519", d: seed.toString("base64url"), x: publicKey.toString("base64url") };
  return createPrivateKey({ key, format: "jwk" });
}

const json = JSON.stringify({
  specversion: "1.0",
  id,
  source: operator,
  type: "payment.record",
  time: new Date().toISOString(),
  data: { member, division, amount },
});
// The signature is over the very bytes that are sent, so the text must not be serialised again.
const signature = sign(null, Buffer.from(`${realm}\n${json}`), privateKey(readFileSync(keyFile, "utf8")));

const url = new URL(address);
const socket = url.protocol === "unix:" ? connect(url.pathname) : connect(url.port || 6379, url.hostname);
const lines = createInterface({ input: socket, crlfDelay: Infinity })[Symbol.asyncIterator]();

async function call(...words) {
  socket.write(`*${words.length}\r\n${words.map((word) => `$${Buffer.byteLength(word)}\r\n${word}\r\n`).join("")}`);
  const { value = "-Redis closed the connection" } = await lines.next();
  if (value[0] === "-") throw new Error(value.slice(1));
  return value[0] === "$" ? (await lines.next()).value : value.slice(1);
}

if (url.password) await call("AUTH", decodeURIComponent(url.username) || "default", decodeURIComponent(url.password));
console.log(await call("XADD", `backstop:{${house}}:commands`, "*", "json", json, "signature", signature.toString("base64")));
socket.destroy();
