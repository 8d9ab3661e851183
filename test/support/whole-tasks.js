// Six ordinary tasks, each as the one script that a model would write for it.

export const TASKS = {
  unapprovedPulls: {
    title: 'Pull requests with no approving review',
    api: 'github',
    code: `const repo = {owner: 'acme', repo: 'web'};
const pulls = await all('pulls/list', {...repo, state: 'open'});
const reviews = await Promise.all(pulls.map(p => all('pulls/list-reviews', {...repo, pull_number: p.number})));
return pulls.filter((p, i) => !reviews[i].some(r => r.state === 'APPROVED')).map(p => ({number: p.number, title: p.title}));`,
  },
  topCustomers: {
    title: 'Payments joined to customers',
    api: 'stripe',
    code: `const [payments, customers] = await Promise.all([all('GetPaymentIntents'), all('GetCustomers')]);
const emails = new Map(customers.map(c => [c.id, c.email]));
const totals = {};
for (const p of payments) totals[emails.get(p.customer)] = (totals[emails.get(p.customer)] ?? 0) + p.amount;
return Object.entries(totals).sort((a, b) => b[1] - a[1]).slice(0, 3);`,
  },
  editFile: {
    title: 'One line changed on a new branch, with a pull request',
    api: 'github',
    code: `const repo = {owner: 'acme', repo: 'web'};
const file = await call('repos/get-content', {...repo, path: 'config.yml'});
const main = await call('git/get-ref', {...repo, ref: 'heads/main'});
await call('git/create-ref', repo, {ref: 'refs/heads/longer-timeout', sha: main.object.sha});
await call('repos/create-or-update-file-contents', {...repo, path: 'config.yml'}, {message: 'Raise the timeout', branch: 'longer-timeout', sha: file.sha, content: btoa(atob(file.content).replace('timeout: 30', 'timeout: 60'))});
const pull = await call('pulls/create', repo, {title: 'Raise the timeout', head: 'longer-timeout', base: 'main'});
return pull.number;`,
  },
  closeIssues: {
    title: 'Every issue with a label closed',
    api: 'github',
    code: `const repo = {owner: 'acme', repo: 'web'};
const issues = await all('issues/list-for-repo', {...repo, labels: 'stale', state: 'open'});
for (const i of issues) await call('issues/update', {...repo, issue_number: i.number}, {state: 'closed', state_reason: 'not_planned'});
return issues.length;`,
  },
  updateCustomers: {
    title: 'Every customer of a domain updated',
    api: 'stripe',
    code: `const customers = (await all('GetCustomers')).filter(c => c.email?.endsWith('@example.org'));
for (const c of customers) await call('PostCustomersCustomer', {customer: c.id}, {metadata: {tier: 'partner'}});
return customers.length;`,
  },
  productAndPrice: {
    title: 'A product and then its price',
    api: 'stripe',
    code: `const product = await call('PostProducts', {}, {name: 'Team plan'});
const price = await call('PostPrices', {}, {product: product.id, currency: 'usd', unit_amount: 4900});
return {product: product.id, price: price.id};`,
  },
};

/**
 * Runs a task's script, and confirms its plan if it has one. `call` calls a tool and gives its JSON.
 * `exchanged` has all that the model writes and reads: each call's arguments, and each result.
 */
export async function runTask({ code }, call) {
  const first = await call('run_script', { code });
  if (!first.confirmation) return { result: first, exchanged: [{ code }, first] };

  const { token, summary } = first.confirmation;
  const result = await call('confirm_operation', { token, summary });
  return { preview: first.confirmation, result, exchanged: [{ code }, first, { token, summary }, result] };
}
