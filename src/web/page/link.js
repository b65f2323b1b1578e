// The connection to paneld. It comes back by itself.

/** paneld sends something every 10 s, so this much silence is a dead connection. */
const SILENCE_MS = 35000;
const RETRY_MS = 1000;
const TRY_AGAIN_LATER = 1013;

let socket;
let lastTag = 0;
/** What to call with the reply to each command, by its tag. */
const awaited = new Map();

/** False if there is no connection. */
export function send(message) {
  const isOpen = socket?.readyState === WebSocket.OPEN;
  if (isOpen) socket.send(JSON.stringify(message));
  return isOpen;
}

const unanswered = { hex: "", words: "paneld is not connected", failed: true };

/** Runs a body in hex, or a record with a value, and gives the reply. */
export function run(command) {
  const tag = ++lastTag;
  if (!send({ type: "run", tag, command })) return Promise.resolve(unanswered);
  return new Promise((resolve) => awaited.set(tag, resolve));
}

/** For a slider: runs one command at a time, and skips to the newest of those that waited. */
export function runner(onReply = () => {}) {
  let next = null;
  let isBusy = false;
  return async (command) => {
    next = command;
    if (isBusy) return;
    isBusy = true;
    while (next) {
      const reply = run(next);
      next = null;
      onReply(await reply);
    }
    isBusy = false;
  };
}

/** A WebSocket does not say why it failed, but a plain request does. */
async function diagnose() {
  const options = { method: "HEAD", signal: AbortSignal.timeout(3000) };
  const response = await fetch(location.href, options).catch(() => null);
  return response?.status === 403
    ? "paneld has a new token. Open the address that it printed, or start it with --web-token."
    : "paneld does not answer. Trying again…";
}

/** `onUpdate` gets each update with its pixels, and `onLoss` the reason for having none. */
export function connect(onUpdate, onLoss) {
  const address = new URL(`socket${location.search}`, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  socket = new WebSocket(address);
  socket.binaryType = "arraybuffer";
  let pixels = null;
  let watchdog = setTimeout(lose, SILENCE_MS);

  async function lose(event) {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    awaited.forEach((resolve) => resolve(unanswered));
    awaited.clear();
    onLoss(event?.code === TRY_AGAIN_LATER ? event.reason : await diagnose());
    setTimeout(connect, RETRY_MS, onUpdate, onLoss);
  }

  socket.onclose = lose;
  socket.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lose, SILENCE_MS);
    if (data instanceof ArrayBuffer) {
      pixels = data;
      return;
    }
    const message = JSON.parse(data);
    if (message.type === "reply") {
      awaited.get(message.tag)?.(message);
      awaited.delete(message.tag);
    } else {
      onUpdate(message, pixels);
      pixels = null;
      send({ type: "ready" });
    }
  };
}
