/** How an operation pages, for an API where that cannot be found from the spec and the reply. */
export interface PagingRule {
  /** `none` turns paging off. `cursor` unless given. */
  type?: 'link' | 'cursor' | 'page' | 'offset' | 'none';
  /** The dotted path of the list in a reply. */
  items?: string;
  /** The dotted path of the next link or cursor in a reply. */
  next?: string;
  /** The parameter, or `body.field`, that takes the cursor, page or offset. */
  param?: string;
}
