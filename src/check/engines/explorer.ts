import type { Transaction } from "../../mocks/blocks/mined";
import type { Journal } from "../../replay/evm/journal";
import type { State } from "../../replay/evm/state";
import type { Recording } from "../../replay/recording/recording";
import type { Facts } from "../facts/facts";
import { prepareQuestion } from "./inputs/asking";
import { InputHistory } from "./inputs/history";
import type { InputsRule } from "./inputs/hook";
import type { TrialRule } from "./trials/hook";
import { StoredHandles } from "./trials/stored-handles";
import { prepareTrials, type TrialSettings } from "./trials/trials";

/** What the explorers of one process's chains share. */
export interface ExplorerSettings extends TrialSettings {
  rules: Array<TrialRule & InputsRule>;
}

/** Prepares trials and questions about other inputs for the transactions of one chain. */
export class Explorer {
  private readonly history: InputHistory;
  private readonly stored: StoredHandles;

  constructor(
    private readonly settings: ExplorerSettings,
    journal: Journal,
  ) {
    this.history = new InputHistory(journal);
    this.stored = new StoredHandles(journal);
  }

  /**
   * @param before The state that the transaction started on.
   * @param isJudged Unset for one that only leads up to another.
   * @returns A function to call once its replay has been verified.
   */
  study(facts: Facts, before: State, isJudged = true): () => void {
    const { settings, history, stored } = this;
    const queueTrials = !isJudged ? undefined : prepareTrials(facts, before, stored, settings);
    history.note(facts);
    stored.note(facts.recording);
    const ask = prepareQuestion(facts, history, settings, isJudged);
    return () => (queueTrials?.(), ask?.());
  }

  /** Whether a transaction is worth studying even if it touched no encrypted value. */
  wants(transaction: Transaction, recording: Recording): boolean {
    return this.settings.rules.some(({ trial }) => trial?.appliesTo(transaction, recording, this.stored));
  }

  noteGap(): void {
    this.history.noteGap();
  }
}
