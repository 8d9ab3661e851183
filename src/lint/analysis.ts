import { once } from '../base/collections.js';
import { readEntries } from '../catalog/entries.js';
import { SearchIndex } from '../search/search-index.js';
import { SearchableCatalog } from '../search/searchable-catalog.js';
import type { Spec } from '../spec/spec.js';
import type { AgentRule, Problem, Subject } from './rules/rule.js';

/** What the agent rules find in one spec. Each runs once, for the findings and for the count of ready operations. */
export class Analysis {
  private readonly problems = new Map<AgentRule, Problem[]>();
  private readonly subject = once((): Subject => {
    const entries = readEntries(this.spec, false, () => {});
    const compiled = {
      spec: this.spec,
      entries,
      index: once(() => SearchIndex.build(entries, this.spec)),
      links: () => [],
    };
    const catalog = new SearchableCatalog(undefined, compiled, (entry) => entry.hidden === true);
    const open = (isHidden: boolean) =>
      entries.filter((entry) => catalog.isHidden(entry) === isHidden).map((entry) => catalog.getOperation(entry));
    return { catalog, operations: open(false), hidden: open(true) };
  });

  constructor(private readonly spec: Spec) {}

  of(rule: AgentRule): Problem[] {
    const problems = this.problems.get(rule) ?? [...rule.find(this.subject())];
    this.problems.set(rule, problems);
    return problems;
  }

  readiness(blocking: AgentRule[]): { operations: number; ready: number } {
    const { operations } = this.subject();
    const spoilt = new Set(blocking.flatMap((rule) => this.of(rule)).flatMap((problem) => problem.operations));
    return {
      operations: operations.length,
      ready: operations.filter((operation) => !spoilt.has(operation) && operation.problems.length === 0).length,
    };
  }
}
