import type { PaneProcess } from '../../roster/processes';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import { JsonLines } from '../shared/json-lines';
import type { LinkContext } from '../shared/link';
import { STATUS_FILE, TRANSCRIPT } from './sources';
import { findClaudeProcess, findTranscript, readStatusFile, type StatusRecord } from './status-file';
import { TranscriptReader } from './transcript';
import { isAsking } from './wording';

/** The transcript is written this much later than the status file, at most. */
const TRANSCRIPT_LAG_MS = 600;
const MIN_SEARCH_GAP_MS = 500;
const MAX_SEARCH_GAP_MS = 5000;

/** Follows the two files that Claude keeps of itself, however it was started. */
export class OwnFiles {
  /** The environment of its process, once that is found. */
  env: Record<string, string> | undefined;
  private process: PaneProcess | undefined;
  private record: StatusRecord | undefined;
  private toldStatus: StatusRecord | undefined;
  private toldConversation: { id: string; transcript: string | undefined } | undefined;
  private transcript: { lines: JsonLines; reader: TranscriptReader } | undefined;
  private nextSearchAt = 0;
  private searchGap = MIN_SEARCH_GAP_MS;

  constructor(private readonly context: Pick<LinkContext, 'agent' | 'clock' | 'isOff' | 'processes'>) {}

  get hasStatus(): boolean {
    return this.record?.status !== undefined;
  }

  get isAsking(): boolean {
    return isAsking(this.record?.waitingFor);
  }

  get hasTranscript(): boolean {
    return this.transcript?.lines.wasFound === true;
  }

  /** The call that Claude is asking about, if the two files leave no doubt. */
  get askedCall(): TranscriptReader['onlyOpenCall'] {
    const { record } = this;
    return record && this.isAsking && this.hasSettled(record) ? this.transcript?.reader.onlyOpenCall : undefined;
  }

  isOpen(callId: string): boolean {
    return this.transcript?.reader.openCalls.has(callId) === true;
  }

  poll(): AgentEvent[] {
    this.findProcess();
    this.record = this.process && readStatusFile(this.process);
    return [...this.conversationEvents(), ...this.transcriptEvents(), ...this.statusEvents()];
  }

  private findProcess(): void {
    const { context } = this;
    const isOff = context.isOff(STATUS_FILE);
    if (isOff) this.process = undefined;
    if (this.record || (isOff && this.env) || context.clock.now() < this.nextSearchAt) return;
    const processes = context.processes();
    this.process = isOff ? undefined : findClaudeProcess(processes);
    this.env = (this.process ?? processes.at(-1))?.env ?? this.env;
    this.nextSearchAt = context.clock.now() + this.searchGap;
    this.searchGap = Math.min(this.searchGap * 1.1, MAX_SEARCH_GAP_MS);
  }

  private conversationEvents(): AgentEvent[] {
    const { process, record, toldConversation: told } = this;
    if (!process || !record || this.context.agent.hooked) return [];
    const isKnown = told?.id === record.sessionId;
    // The file appears with the first prompt, so it is looked for only after the status has changed.
    if (isKnown && (told.transcript !== undefined || (record.status === 'idle' && record.at === this.toldStatus?.at)))
      return [];
    const transcript = findTranscript(process, record);
    if (isKnown && transcript === undefined) return [];
    this.toldConversation = { id: record.sessionId, transcript };
    const id = transcript === undefined ? undefined : record.sessionId;
    return this.told({ type: 'conversation', id, transcript }, this.context.clock.now());
  }

  private transcriptEvents(): AgentEvent[] {
    const { agent } = this.context;
    const file = (agent.hooked ? undefined : this.toldConversation?.transcript) ?? agent.transcript;
    if (file === undefined || this.context.isOff(TRANSCRIPT)) {
      this.transcript = undefined;
      return [];
    }
    if (this.transcript?.lines.file !== file)
      this.transcript = { lines: new JsonLines(file), reader: new TranscriptReader(() => agent.hooked) };
    const { lines, reader } = this.transcript;
    return lines.readNew().flatMap((record) => reader.read(record));
  }

  private statusEvents(): AgentEvent[] {
    const { record, toldStatus } = this;
    if (record?.status === undefined) {
      // The file is rewritten in place, so it can be empty for a moment.
      if (!toldStatus || (this.process && !record)) return [];
      this.toldStatus = undefined;
      return this.told({ type: 'status', status: undefined }, this.context.clock.now());
    }
    if (record.at === toldStatus?.at && record.status === toldStatus.status) return [];
    // Otherwise a turn could end with an answer that was not its last.
    if (record.status === 'idle' && !this.hasSettled(record)) return [];
    this.toldStatus = record;
    return this.told({ type: 'status', status: record.status }, record.at);
  }

  private hasSettled({ at }: StatusRecord): boolean {
    return this.context.clock.now() - at >= TRANSCRIPT_LAG_MS;
  }

  private told(happening: Happening, at: number): AgentEvent[] {
    return stamped([happening], 'status-file', at);
  }
}
