// The three model APIs, reduced to: read a request as [{role, text}], and stream a text or a shell call back.
import { randomUUID } from 'node:crypto';

export function dialectFor(url) {
  const { pathname } = new URL(url, 'http://127.0.0.1');
  if (pathname.endsWith('/messages')) return anthropic;
  if (pathname.endsWith('/responses')) return openAi;
  return pathname.endsWith(':streamGenerateContent') ? gemini : undefined;
}

const flatten = (content) =>
  typeof content === 'string' ? content : (content ?? []).map((part) => part.text ?? '').join('\n');

function eventsTo(response) {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  return (type, fields) => response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...fields })}\n\n`);
}

const anthropic = {
  read: (body) => ({
    isTurn: body.tools?.length > 0,
    items: body.messages.flatMap(({ role, content }) =>
      (typeof content === 'string' ? [{ text: content }] : content).map((block) =>
        block.type === 'tool_result'
          ? { role: 'tool', text: flatten(block.content) }
          : { role: role === 'assistant' ? 'model' : role, text: block.text ?? '' },
      ),
    ),
  }),
  stream(response, body) {
    const emit = eventsTo(response);
    const usage = { input_tokens: 12, output_tokens: 3 };
    const message = {
      id: `msg_${randomUUID()}`,
      type: 'message',
      role: 'assistant',
      model: body.model,
      content: [],
      usage,
    };
    emit('message_start', { message });
    let opened = false;
    const write = (text) => {
      if (!opened) emit('content_block_start', { index: 0, content_block: { type: 'text', text: '' } });
      opened = true;
      emit('content_block_delta', { index: 0, delta: { type: 'text_delta', text } });
    };
    const finish = (stop_reason) => {
      emit('content_block_stop', { index: 0 });
      emit('message_delta', { delta: { stop_reason }, usage });
      emit('message_stop');
      response.end();
    };
    // A model may also call a tool that it was not offered.
    const callTool = (pattern, input) =>
      call(body.tools.find((tool) => pattern.test(tool.name))?.name ?? pattern.source.replace(/\W/g, ''), input);
    const call = (name, input) => {
      const id = `toolu_${randomUUID().replaceAll('-', '')}`;
      emit('content_block_start', { index: 0, content_block: { type: 'tool_use', id, name, input: {} } });
      emit('content_block_delta', {
        index: 0,
        delta: { type: 'input_json_delta', partial_json: JSON.stringify(input) },
      });
      finish('tool_use');
    };
    return {
      write,
      end(text) {
        write(text);
        finish('end_turn');
      },
      call,
      callShell: (command) => callTool(/^bash$/i, { command, description: 'Scripted command' }),
      callOurs: (tool, input) => callTool(new RegExp(`rz_+${tool}$`), input),
      callRead: (file) =>
        callTool(/^read$/i, {
          [body.tools.some(({ name }) => name === 'Read') ? 'file_path' : 'filePath']: file,
          limit: 5,
        }),
    };
  },
};

const openAi = {
  read: (body) => ({
    // Codex asks for a title with the same prompt and tools; only the output format differs.
    isTurn: !body.text?.format,
    items: body.input.map((item) => {
      if (item.type?.endsWith('_output')) return { role: 'tool', text: flatten(item.output) };
      if (item.type?.endsWith('_call') || item.role === 'assistant')
        return { role: 'model', text: flatten(item.content) };
      // A subagent's task.
      if (item.type === 'agent_message') return { role: 'user', text: item.content.at(-1).encrypted_content ?? '' };
      return { role: item.role, text: flatten(item.content) };
    }),
  }),
  stream(response) {
    const emit = eventsTo(response);
    const id = `resp_${randomUUID()}`;
    emit('response.created', { response: { id } });
    const message = { type: 'message', role: 'assistant', id: `msg_${randomUUID()}`, content: [] };
    let whole = '';
    const write = (delta) => {
      if (!whole) emit('response.output_item.added', { item: message });
      whole += delta;
      emit('response.output_text.delta', { delta });
    };
    const finish = (item) => {
      emit('response.output_item.done', { item });
      emit('response.completed', { response: { id, usage: { input_tokens: 12, output_tokens: 3, total_tokens: 15 } } });
      response.end();
    };
    const exec = (request, tool = 'exec_command') => {
      const input = `text(await tools.${tool}(${JSON.stringify(request)}))`;
      finish({
        type: 'custom_tool_call',
        call_id: `call_${randomUUID()}`,
        namespace: 'functions',
        name: 'exec',
        input,
      });
    };
    return {
      write,
      end(text) {
        write(text);
        finish({ ...message, content: [{ type: 'output_text', text: whole }] });
      },
      call(fullName, input) {
        const [name, namespace] = fullName.split('.').reverse();
        if (name === 'apply_patch') return exec(input.patch, name);
        const call_id = `call_${randomUUID()}`;
        finish({ type: 'function_call', call_id, namespace, name, arguments: JSON.stringify(input) });
      },
      // Asking to leave the sandbox is what makes Codex consult its permissions, as the others do for any command.
      callShell: (cmd) => exec({ cmd, sandbox_permissions: 'require_escalated', justification: 'Scripted command' }),
      callSandboxed: (cmd) => exec({ cmd }),
      callOurs: (tool, input) => exec(input, `mcp__rz__${tool}`),
      callRead: (file) => exec({ cmd: `head -n 5 ${JSON.stringify(file)}` }),
    };
  },
};

const gemini = {
  read: (body) => ({
    isTurn: body.tools?.length > 0,
    items: body.contents.flatMap(({ role, parts }) =>
      parts.map((part) =>
        part.functionResponse
          ? {
              role: 'tool',
              text: part.functionResponse.response.output ?? JSON.stringify(part.functionResponse.response),
            }
          : { role, text: part.text ?? '' },
      ),
    ),
  }),
  stream(response) {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const usageMetadata = { promptTokenCount: 12, candidatesTokenCount: 3, totalTokenCount: 15 };
    const chunk = (part, finishReason) =>
      `data: ${JSON.stringify({ candidates: [{ content: { role: 'model', parts: [part] }, finishReason }], usageMetadata })}\n\n`;
    return {
      write: (text) => response.write(chunk({ text })),
      end: (text) => response.end(chunk({ text }, 'STOP')),
      call: (name, args) => response.end(chunk({ functionCall: { name, args } }, 'STOP')),
      callShell: (command) =>
        response.end(chunk({ functionCall: { name: 'run_shell_command', args: { command } } }, 'STOP')),
      callOurs: (tool, args) => response.end(chunk({ functionCall: { name: `mcp_rz_${tool}`, args } }, 'STOP')),
      callRead: (file_path) =>
        response.end(chunk({ functionCall: { name: 'read_file', args: { file_path, end_line: 5 } } }, 'STOP')),
    };
  },
};
