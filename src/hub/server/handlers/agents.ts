import { oneLine } from '../../../common/text';
import { RzError } from '../../../protocol/errors';
import { agentParty } from '../../base/store/party';
import { commandsOf } from '../../drivers/shared/own-commands';
import { describeEvidence, describeSources } from '../../state/explain';
import { STATUS_LINE_LENGTH } from '../../state/pulse';
import { contextOf, obstacleTeller, type HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function agentHandlers(features: Features): HandlersOf<'agent'> {
  const {
    clock,
    store,
    backends,
    links,
    states,
    directory,
    observer,
    rows,
    outcomes,
    spawner,
    lifecycle,
    pinger,
    waiting,
    answerer,
  } = features;

  return {
    'agent.spawn': async (request, call) => {
      const { agent, ...news } = await spawner.spawn(request, call.caller, contextOf(call, features.clock));
      return { ...rows.ofAgent(agent), ...news };
    },
    'agent.start-wrapped': (request, { caller }) => {
      const agent = store.agents.get(caller.env.RZ_AGENT_ID);
      return { script: (agent && features.launcher.prepareWrapped(agent, request, caller)) ?? null };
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
      const interrupted = await features.interrupter.interrupt(agent);
      return { ...rows.ofAgent(agent), interrupted };
    },
    'agent.set-status': async ({ text }, { caller }) => {
      const { agent } = await directory.identify(caller);
      if (!agent) throw new RzError('not-in-pane', "Only an agent has a status line: run this in an agent's pane.");
      states.note(agent, { type: 'pulse', pulse: { status_line: oneLine(text, STATUS_LINE_LENGTH) || undefined } });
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
        evidence: describeEvidence(agent, seen, clock.now()),
        sources: describeSources(agent, backends.of(agent), links.of(agent)),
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
      const backend = backends.of(agent);
      return { commands: commandsOf(backend, agent.cwd), has_modes: backend.typing.mode_keys !== undefined };
    },
    'agent.ping': async (request, { caller, signal }) => {
      const startedAt = performance.now();
      const target = await directory.target(request, caller);
      await pinger.ping(target, request.timeout_seconds, caller, signal);
      return { ...rows.of(target), milliseconds: Math.round((performance.now() - startedAt) * 10) / 10 };
    },
    'agent.wait': async (request, call) => {
      const { caller, signal } = call;
      const agent = await directory.agent(request, caller);
      if (agent === (await directory.identify(caller)).agent)
        throw new RzError('refused', 'An agent that waits for itself would wait for ever: name another.');
      return waiting.forStatus(agent, request, signal, obstacleTeller(call));
    },
  };
}
