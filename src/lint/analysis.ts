import { once } from '../base/collections.js';
import { readEntries } from '../catalog/entries.js';
import type { Operation } from '../catalog/operation.js';
import { SearchIndex } from '../search/search-index.js';
import { SearchableCatalog } from '../search/searchable-catalog.js';
import type { Spec } from '../spec/spec.js';
import type { AgentRule, AgentRuleContext, AgentRuleProblem } from './rules/rule.js';
import type { Readiness } from './types.js';

/**
 * Runs the agent rules on one spec. The findings and the count of ready operations need the same results, so each
 * rule runs only once.
 */
export class AgentAnalysis {
  private readonly problemsByRule = new Map<AgentRule, AgentRuleProblem[]>();
  private readonly getContext = once(() => createRuleContext(this.spec));

  constructor(private readonly spec: Spec) {}

  getProblems(rule: AgentRule): AgentRuleProblem[] {
    let problems = this.problemsByRule.get(rule);
    if (!problems) {
      problems = [...rule.findProblems(this.getContext())];
      this.problemsByRule.set(rule, problems);
    }
    return problems;
  }

  /** An operation is ready if its definition can be read and none of the blocking rules has a problem with it. */
  getReadiness(blockingRules: AgentRule[]): Readiness {
    const { operations } = this.getContext();
    const problems = blockingRules.flatMap((rule) => this.getProblems(rule));
    const blocked = new Set(problems.flatMap((problem) => problem.operations));
    const ready = operations.filter((operation) => !blocked.has(operation) && operation.problems.length === 0);

    return { operations: operations.length, ready: ready.length };
  }
}

/** Builds the catalog that the server would build from this spec, with no filters, overlays or workflows. */
function createRuleContext(spec: Spec): AgentRuleContext {
  const trustsExemptions = false;
  const entries = readEntries(spec, trustsExemptions, () => {});
  const source = { spec, entries, index: once(() => SearchIndex.build(entries, spec)), links: () => [] };
  const catalog = new SearchableCatalog(undefined, source, (entry) => entry.hidden === true);

  const readOperations = (isHidden: boolean): Operation[] =>
    entries.filter((entry) => catalog.isHidden(entry) === isHidden).map((entry) => catalog.getOperation(entry));
  return { catalog, operations: readOperations(false), hiddenOperations: readOperations(true) };
}
