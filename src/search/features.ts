/**
 * The numbers that describe how well one operation answers one query. The score of the operation is the sum of each
 * feature times its weight in weights.ts. After you add or change a feature, fit the weights with `node bench/fit.js`.
 *
 * A feature is a share from 0 to 1, or 1 for yes and 0 for no. One whose name starts with `log` is `log(1 + x)`.
 */
export interface RankingFeatures {
  // How much of the query the operation contains, as a share of the total weight of the query's terms.

  /** In its name, which is its path, id, summary and keywords. */
  queryInName: number;
  /** In the fixed segments of its path. */
  queryInPath: number;
  /** In its name, description or tags. */
  queryInText: number;
  /** In its name, description, tags or inputs. */
  queryInTextOrInputs: number;
  /** In its `x-mcp-keywords`. */
  queryInKeywords: number;
  /** In its name, or in the summary of another operation on the same path. */
  queryInNameOrSiblings: number;
  /** The weight behind `queryInText`, as an amount instead of a share. */
  logMatchedWeight: number;
  /** The share of the query's pairs of adjacent terms that are also adjacent in its name. */
  bigramsInName: number;

  // How much of the operation the query contains. Terms are weighted by IDF.

  summaryInQuery: number;
  objectInQuery: number;
  pathInQuery: number;
  /** The total weight of the terms in its path that the query lacks. */
  logUnmatchedPathWeight: number;
  /** The number of fixed segments that share no term with the query. */
  logUnmatchedSegments: number;
  /** How well the noun that the query asks for matches the last term of the operation's object. */
  headMatch: number;

  // How the query's verb compares with what the operation does. In a conflict, one reads and the other writes.

  /** The query has a generic verb, and the operation performs that action. */
  genericActionMatch: number;
  /** The query's action is the one that the HTTP method suggests. */
  methodActionMatch: number;
  /** There is a conflict, and the query has a generic verb. */
  genericVerbConflict: number;
  /** There is a conflict, and the query's action was inferred from other words. */
  inferredActionConflict: number;
  /** The summary or the last fixed segment starts with the query's verb, which is generic. */
  sameGenericVerb: number;
  /** The summary or the last fixed segment starts with the query's verb, which is not generic. */
  sameOtherVerb: number;
  /** The query has a generic verb for deleting, and the operation does not delete. */
  missingDelete: number;
  /** The query has a generic verb for writing, and the operation reads. */
  readForGenericWrite: number;
  /** The operation writes, and its description, tags or inputs contain the query's verb, which is not generic. */
  verbInDetails: number;
  /** There is a conflict with a generic verb, and the same path has a method of the kind that the query wants. */
  siblingHasBetterMethod: number;
  /** The operation deletes, and the query does not ask for that. */
  unwantedDelete: number;
  /** The operation reads, and the query has an unknown verb such as "merge". */
  readForUnknownVerb: number;
  /** The operation creates, and the query has no generic verb and no verb for creating. */
  createForOtherVerb: number;
  /** The query asks to search, and the operation is a search over everything, such as `GET /search`. */
  globalSearch: number;

  // Whether the operation takes and returns what the query expects.

  /** The query asks for one thing, and the operation lists many. */
  listForOne: number;
  /** The query asks for many things, and the operation reads one by its id. */
  oneForMany: number;
  /** The query gives an id for a resource, and the path takes an id for that resource. */
  takesGivenId: number;
  /** The number of terms in its inputs. It does not depend on the query. */
  logInputTerms: number;
  /** The query and the operation are both about the current user. */
  currentUserMatch: number;

  // What makes an operation more or less likely to be the answer to any query.

  /** How many more segments its path has than the shortest path in its family. */
  logExtraDepth: number;
  /** The number of fixed segments in its path. */
  logSegments: number;
  /** The number of variables in its path. */
  logVariables: number;
  deprecated: number;
  workflow: number;
}
