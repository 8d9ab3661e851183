/** The user's `paging` setting, for an operation whose paging cannot be worked out from the spec and the reply. */
export interface PagingRule {
  /** `cursor` by default. `none` turns paging off. */
  type?: 'link' | 'cursor' | 'page' | 'offset' | 'none';
  /** The dotted path of the list in a reply. */
  items?: string;
  /** The dotted path of the next link or cursor in a reply. */
  next?: string;
  /** The parameter, or `body.field`, that takes the cursor, page or offset. */
  param?: string;
}
