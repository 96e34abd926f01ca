// A model on loopback that does as the newest prompt says:
//   [[say:TEXT]]     replies with TEXT, in which |n is a newline and |- is nothing
//   [[run:COMMAND]]  calls the shell tool, then replies "ran: OUTPUT"; [[read:FILE]] does the same with the file tool
//   [[sandboxed:COMMAND]]  the same, without asking to leave Codex's sandbox
//   [[tool:NAME JSON]]  calls a tool of our MCP server, then replies "ran: RESULT"
//   [[hold:GATE]]    starts to reply, and goes on only when the test opens GATE
//   [[fail]]         answers with HTTP 400
// A treatment that is a list gives the orders for each request of its turn.
// Any other prompt gets "Noted."
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { dialectFor } from './model-dialects';

export async function startScriptedModel() {
  const requests = [];
  const gates = new Map();
  const treatments = new Map();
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
        .flatMap(({ texts }) => texts),
    );
    const texts = textsOf('user');
    const fresh = texts.filter((text, index) => index === texts.length - 1 || !unanswered.has(text));
    const [prompt, toolOutput] = [fresh.join('\n'), textsOf('tool').join('\n')];
    if (!conversation.isTurn) return dialect.stream(response, body).end('{"title":"Test"}');
    const record = { prompt, texts, toolOutput, history: conversation.items, body, isAnswered: false };
    requests.push(record);

    const afterTool = textsOf('tool').length > 0;
    const ordersFor = ([text, orders]) =>
      Array.isArray(orders) ? stepOf(conversation.items, text, orders) : prompt.includes(text) ? orders : '';
    const script = [prompt, ...[...treatments].map(ordersFor)].join('\n');
    const orders = Object.fromEntries(
      [...script.matchAll(/\[\[(\w+)(?::(.*?))?\]\]/gs)].map(([, verb, value]) => [verb, value]),
    );
    if ('fail' in orders) {
      const error = { type: 'invalid_request_error', code: 400, message: 'scripted failure' };
      return response
        .writeHead(400, { 'content-type': 'application/json' })
        .end(JSON.stringify({ type: 'error', error }));
    }
    const stream = dialect.stream(response, body);
    if (orders.hold) {
      if (!orders.read) stream.write('Thinking it over.\n\n');
      await gate(orders.hold).promise;
    }
    record.isAnswered = !orders.run && !orders.tool && !orders.sandboxed && !orders.hold;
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
    close: () => {
      server.closeAllConnections();
      server.close();
    },
  };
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
