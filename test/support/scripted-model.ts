// A model on loopback that does as the newest prompt says:
//   [[say:TEXT]] replies with TEXT        [[run:COMMAND]] calls the shell tool, then replies "ran: OUTPUT"
//   [[fail]] answers with HTTP 400        [[hold:GATE]] starts to reply, and ends only when the test opens GATE
// Any other prompt gets "Noted."
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { dialectFor } from './model-dialects';

export async function startScriptedModel() {
  const requests = [];
  const gates = new Map();
  const gate = (name) => gates.get(name) ?? gates.set(name, Promise.withResolvers()).get(name);

  const server = createServer(async (request, response) => {
    const body = request.method === 'POST' ? await json(request).catch(() => ({})) : {};
    const dialect = dialectFor(request.url);
    if (!dialect) return answerSideRequest(request, response);

    const conversation = dialect.read(body);
    const newest = conversation.items.slice(conversation.items.findLastIndex((item) => item.role === 'model') + 1);
    const textsOf = (role) => newest.filter((item) => item.role === role).map((item) => item.text);
    const [prompt, toolOutput] = [textsOf('user').join('\n'), textsOf('tool').join('\n')];
    if (!conversation.isTurn) return dialect.stream(response, body).end('{"title":"Test"}');
    requests.push({ prompt, toolOutput, history: conversation.items, body });

    const afterTool = textsOf('tool').length > 0;
    const orders = Object.fromEntries([...prompt.matchAll(/\[\[(\w+)(?::(.*?))?\]\]/gs)].map(([, verb, value]) => [verb, value]));
    if ('fail' in orders) {
      const error = { type: 'invalid_request_error', code: 400, message: 'scripted failure' };
      return response.writeHead(400, { 'content-type': 'application/json' }).end(JSON.stringify({ type: 'error', error }));
    }
    const stream = dialect.stream(response, body);
    if (orders.run) return stream.callShell(orders.run);
    if (orders.hold) {
      stream.write('Thinking it over.\n\n');
      await gate(orders.hold).promise;
    }
    stream.end(orders.say?.replaceAll('\\n', '\n') ?? (afterTool ? `ran: ${toolOutput}` : 'Noted.'));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    /** The prompts that started a turn and hold this text. */
    promptsWith: (text) => requests.map(({ prompt }) => prompt).filter((prompt) => prompt.includes(text)),
    open: (name) => gate(name).resolve(),
    close: () => {
      server.closeAllConnections();
      server.close();
    },
  };
}

function answerSideRequest(request, response) {
  const answer = request.url.includes(':generateContent')
    ? { candidates: [{ content: { role: 'model', parts: [{ text: '{}' }] }, finishReason: 'STOP' }] }
    : { input_tokens: 1, totalTokens: 1 };
  response.writeHead(request.method === 'POST' ? 200 : 404, { 'content-type': 'application/json' });
  response.end(JSON.stringify(answer));
}
