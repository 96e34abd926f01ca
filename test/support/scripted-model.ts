// A model on loopback that does as the newest prompt says:
//   [[say:TEXT]]     replies with TEXT, in which |n is a newline and |- is nothing
//   [[run:COMMAND]]  calls the shell tool, then replies "ran: OUTPUT"; [[read:FILE]] does the same with the file tool
//   [[sandboxed:COMMAND]]  the same, without asking to leave Codex's sandbox
//   [[tool:NAME JSON]]  calls a tool of our MCP server, then replies "ran: RESULT"
//   [[hold:GATE]]    starts to reply, and goes on only when the test opens GATE
//   [[stall:GATE]]   the same, with nothing written before the gate
//   [[fail]]         answers with HTTP 400
// A treatment gives orders as such text, as an object, or as a function of the request that gives either.
// A list of them has the orders for each request of its turn.
// Any other prompt gets "Noted."
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { dialectFor } from './model-dialects';

type Verbs = Partial<Record<'say' | 'run' | 'read' | 'sandboxed' | 'tool' | 'hold' | 'stall' | 'fail', string>> & {
  /** Any of the CLI's own tools. */
  call?: { name: string; input: object };
};

export type Orders = string | Verbs | ((request) => string | Verbs);

const FAILURE = { status: 400, error: { type: 'invalid_request_error', code: 400, message: 'scripted failure' } };

export async function startScriptedModel() {
  const requests = [];
  const gates = new Map();
  const treatments = new Map();
  let refusal;
  const gate = (name) => gates.get(name) ?? gates.set(name, Promise.withResolvers()).get(name);

  const server = createServer(async (request, response) => {
    const body = request.method === 'POST' ? await json(request).catch(() => ({})) : {};
    const dialect = dialectFor(request.url);
    if (!dialect) return answerSideRequest(request, response);

    const conversation = dialect.read(body);
    const newest = conversation.items.slice(conversation.items.findLastIndex((item) => item.role === 'model') + 1);
    const textsOf = (role) => newest.filter((item) => item.role === role).map((item) => item.text);
    // A prompt that got no answer stays in the history, just before the next one.
    const unanswered = new Set(
      requests
        .slice(-5)
        .filter(({ isAnswered }) => !isAnswered)
        .flatMap(({ texts }) => texts.map((text) => text.trim())),
    );
    const texts = textsOf('user');
    const fresh = texts.filter((text, index) => index === texts.length - 1 || !unanswered.has(text.trim()));
    const [prompt, toolOutput] = [fresh.join('\n'), textsOf('tool').join('\n')];
    if (!conversation.isTurn) return dialect.stream(response, body).end('{"title":"Test"}');
    const record = { prompt, texts, toolOutput, history: conversation.items, body, isAnswered: false };
    requests.push(record);

    const afterTool = textsOf('tool').length > 0;
    const ordersFor = ([text, orders]) =>
      Array.isArray(orders) ? stepOf(conversation.items, text, orders) : prompt.includes(text) ? orders : '';
    const script = [prompt, ...[...treatments].map(ordersFor)];
    const orders = Object.assign({}, ...script.map((given) => verbsOf(given, record)));
    if (refusal || 'fail' in orders) return refuse(response, refusal ?? FAILURE);
    if (orders.stall) await gate(orders.stall).promise;
    const stream = dialect.stream(response, body);
    if (orders.hold) {
      if (!orders.read && !orders.call) stream.write('Thinking it over.\n\n');
      await gate(orders.hold).promise;
    }
    record.isAnswered = !['run', 'tool', 'call', 'sandboxed', 'hold', 'stall'].some((verb) => orders[verb]);
    if (orders.call) return stream.call(orders.call.name, orders.call.input);
    if (orders.tool) return stream.callOurs(/^\w+/.exec(orders.tool)[0], JSON.parse(orders.tool.replace(/^\w+/, '')));
    if (orders.sandboxed) return stream.callSandboxed(orders.sandboxed);
    if (orders.run) return stream.callShell(orders.run);
    if (orders.read) return stream.callRead(orders.read);
    stream.end(
      orders.say?.replaceAll('|n', '\n').replaceAll('|-', '') ?? (afterTool ? `ran: ${toolOutput}` : 'Noted.'),
    );
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    /** The prompts that started a turn and hold this text. */
    promptsWith: (text) => requests.map(({ prompt }) => prompt).filter((prompt) => prompt.includes(text)),
    /** Gives orders for a prompt that should hold none itself. */
    treat: (text, orders) => treatments.set(text, orders),
    open: (name) => gate(name).resolve(),
    /** Answers each turn with this `{status, error, headers}`, until it is called with none. */
    refuseWith: (answer) => (refusal = answer),
    /** Forgets all requests and orders, for the next test. */
    reset: () => {
      requests.length = 0;
      refusal = undefined;
      gates.clear();
      treatments.clear();
    },
    close: () => {
      server.closeAllConnections();
      server.close();
    },
  };
}

function verbsOf(orders, request) {
  if (typeof orders === 'function') return verbsOf(orders(request), request);
  if (typeof orders !== 'string') return orders;
  return Object.fromEntries([...orders.matchAll(/\[\[(\w+)(?::(.*?))?\]\]/gs)].map(([, verb, value]) => [verb, value]));
}

function refuse(response, { status, error, headers }) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify({ type: 'error', error }));
}

function stepOf(items, text, steps) {
  const start = items.findLastIndex((item) => item.role === 'user' && item.text.includes(text));
  const since = items.slice(start + 1);
  const isOver = since.some((item, index) => item.role === 'user' && since[index - 1]?.role === 'model');
  return start < 0 || isOver ? '' : (steps[since.filter(({ role }) => role === 'tool').length] ?? '');
}

function answerSideRequest(request, response) {
  const answer = request.url.includes(':generateContent')
    ? { candidates: [{ content: { role: 'model', parts: [{ text: '{}' }] }, finishReason: 'STOP' }] }
    : { input_tokens: 1, totalTokens: 1 };
  response.writeHead(request.method === 'POST' ? 200 : 404, { 'content-type': 'application/json' });
  response.end(JSON.stringify(answer));
}
