// Words that APIs in general use. Nothing here may serve one API or one query alone.

const list = (text: string) => text.trim().split(/\s+/);

export const STOP_WORDS = new Set(
  list(`a an the this that these those of for to in on at by with from into onto as and or but if so than then is are was were be been
  being am do does did has have had having it its he she they them their his her him you your we our us i there here what which who whom whose
  when where why how can could would should will shall may might must please let want need just also only all some any each every about
  via per already again still back up out off down over now else other else whole something anything everything stuff thing things one much many more very really actually given specified specific particular existing ve ll re don doesn isn`),
);

/** Words that end the thing asked for and start its setting: "add label *to* issue". */
export const PREPOSITIONS = new Set(
  list('of for to in on at by with from into onto as that which about via within under since'),
);

export const ABBREVIATIONS = new Map(
  list(`repo:repository org:organization organisation:organization config:configuration cfg:configuration env:environment
  app:application msg:message pwd:password txn:transaction acct:account addr:address dir:directory db:database doc:document
  img:image pic:picture stat:statistic cert:certificate perm:permission pref:preference var:variable num:number pkg:package
  ns:namespace svc:service admin:administrator info:information auth:authentication licence:license colour:color
  favourite:favorite catalogue:catalog cancelled:cancel cancellation:cancel people:person children:child`).map(
    (pair) => {
      const [short = '', full = ''] = pair.split(':');
      return [short, full];
    },
  ),
);

export type Action = 'list' | 'get' | 'search' | 'create' | 'update' | 'delete';

/** Verbs that name no more than the kind of action. */
export const PLAIN_VERBS: Record<Action, string[]> = {
  list: list('list enumerate browse'),
  get: list('get retrieve fetch read show view describe return display see'),
  search: list('search find query lookup look'),
  create: list('create add new make insert'),
  update: list('update edit modify change patch set replace put'),
  delete: list('delete remove destroy erase'),
};

/** Verbs with a meaning of their own, and the kind of action that serves them where an API has no such verb. */
export const TELLING_VERBS: Record<Action, string[]> = {
  list: list('count'),
  get: list('check download export inspect tell'),
  search: list('locate'),
  create: list(
    'post send upload open start register generate submit invite schedule book write issue save attach assign grant give subscribe follow launch provision buy leave record log',
  ),
  update: list(
    'rename move close reopen mark enable disable activate deactivate configure turn adjust switch increase decrease raise lower bump extend resize scale reschedule reassign pause resume complete suspend',
  ),
  delete: list(
    'cancel revoke kill drop clear purge kick unassign unsubscribe unfollow detach unlink trash discard terminate wipe uninstall',
  ),
};

const lines = (text: string) => text.trim().split('\n').map(list);

/** Each line's words are names for one thing. */
export const EQUIVALENTS = lines(`
  message mail email
  file document
  folder directory
  photo picture image
  event meeting appointment
  task todo
  issue ticket
  tag label
  webhook hook
  setting configuration preference
  version revision
  copy duplicate clone`);

/** Each line's words can stand for each other, less well than for themselves. */
export const SYNONYMS = lines(`
  user member person employee
  user account profile
  me my mine myself authenticated self
  message post
  comment note reply
  file document attachment upload
  photo picture image avatar
  issue ticket bug
  channel conversation room chat
  organization company workspace tenant
  team group
  setting configuration preference option
  permission access role
  token key credential
  secret password credential
  invoice bill
  payment charge
  customer client
  status state
  history log activity audit
  statistic metric analytics usage
  information detail
  link url
  server machine instance host node vm
  cancel abort stop kill end terminate
  pause suspend mute snooze silence
  remove kick revoke
  balance money funds
  price cost
  recent latest last newest
  notification alert
  presence online availability
  search find lookup
  start begin launch trigger run execute
  restart reboot rerun retry
  restore recover revert rollback undo undelete unarchive
  enable activate
  disable deactivate suspend
  approve accept
  reject decline deny
  verify validate confirm check
  send post submit
  upload import
  download export
  move transfer
  attach link associate assign connect
  detach unlink unassign disconnect
  subscribe follow watch
  unsubscribe unfollow unwatch
  favorite star bookmark
  block ban
  login signin
  logout signout
  count number total
  complete finish done resolve close
  order purchase
  product item sku
  discount coupon promotion voucher
  refund reimburse
  shipment delivery shipping
  inventory stock
  contact lead
  deal opportunity
  vendor supplier seller merchant
  plan tier
  limit quota cap
  participant attendee guest
  member collaborator contributor
  watcher follower subscriber
  owner administrator
  manager boss supervisor
  assignee responsible
  sprint iteration milestone
  deadline due
  dependency blocker prerequisite
  priority urgency
  vote like upvote reaction
  survey poll questionnaire
  template blueprint
  text sms message
  call dial ring
  video recording
  song track music
  transcript caption subtitle
  article page
  field attribute property
  filter view
  report summary
  error failure problem warning
  incident outage
  log output trace
  pipeline workflow
  job build run
  deploy release publish
  snapshot backup
  disk volume storage
  domain dns
  region location
  device phone laptop
  trash bin recycle
  archive hide
  share invite
  remind reminder
  schedule calendar
  stop leave quit exit
  join enter
  merge combine
  compare diff difference
  sort reorder rank
  sync refresh
  reset regenerate rotate
  lock freeze
  unlock unblock unfreeze
  resume continue unpause
  convert transform
  register enroll signup
  bulk batch multiple
  duration time hour`);
