import { RzError } from '../../../protocol/errors';
import { oneLine } from '../../../common/text';
import { describeEvidence } from '../../state/explain';
import { STATUS_LINE_LENGTH } from '../../state/pulse';
import { commandsOf } from '../../drivers/shared/own-commands';
import { agentParty } from '../../base/store/party';
import type { Features } from '../parts';
import { contextOf, type HandlersOf } from '../dispatch';

export function agentHandlers(features: Features): HandlersOf<'agent'> {
  const { core, directory, observer, rows, outcomes, spawner, lifecycle, pinger, waiting, answerer } = features;
  const { store } = core;

  return {
    'agent.spawn': async (request, call) => {
      const { agent, ...news } = await spawner.spawn(request, call.caller, contextOf(call));
      return { ...rows.ofAgent(agent), ...news };
    },
    'agent.stop': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      await lifecycle.stop(agent);
      return rows.ofAgent(agent);
    },
    'agent.resume': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      await lifecycle.resume(agent, caller, request.wait_seconds);
      return rows.ofAgent(agent);
    },
    'agent.restart': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      await lifecycle.restart(agent, caller, request.wait_seconds);
      return rows.ofAgent(agent);
    },
    'agent.interrupt': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      const interrupted = await lifecycle.interrupt(agent);
      return { ...rows.ofAgent(agent), interrupted };
    },
    'agent.set-status': async ({ text }, { caller }) => {
      const { agent } = await directory.identify(caller);
      if (!agent) throw new RzError('not-in-pane', "Only an agent has a status line: run this in an agent's pane.");
      store.agents.update(agent, { status_line: oneLine(text, STATUS_LINE_LENGTH) || undefined });
      return rows.ofAgent(agent);
    },
    'agent.explain': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      const seen = await observer.look(agentParty(agent.id));
      const pending = store.messages.pendingFor(agentParty(agent.id)).map((message) => outcomes.verdictOn(message));
      return {
        ...rows.ofAgent(agent),
        status: seen.status,
        because: seen.because,
        evidence: describeEvidence(agent, seen),
        waiting: pending,
      };
    },
    'agent.answer': async (request, { caller }) => {
      await directory.requirePerson(caller, "answer an agent's dialog");
      return answerer.answer(await directory.agent(request, caller), request);
    },
    'agent.press': async (request, { caller }) => {
      await directory.requirePerson(caller, "press keys in an agent's pane");
      await answerer.press(await directory.agent(request, caller), request.key);
      return {};
    },
    'agent.abilities': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      const backend = core.settings.backendOf(agent);
      return { commands: commandsOf(backend, agent.cwd), has_modes: backend.typing.mode_keys !== undefined };
    },
    'agent.ping': async (request, { caller, signal }) => {
      const startedAt = performance.now();
      const target = await directory.target(request, caller);
      await pinger.ping(target, request.timeout_seconds, caller, signal);
      return { ...rows.of(target), milliseconds: Math.round((performance.now() - startedAt) * 10) / 10 };
    },
    'agent.wait': async (request, { caller, signal }) => {
      const agent = await directory.agent(request, caller);
      if (agent === (await directory.identify(caller)).agent)
        throw new RzError('refused', 'An agent that waits for itself would wait for ever: name another.');
      return waiting.forStatus(agent, request, signal);
    },
  };
}
