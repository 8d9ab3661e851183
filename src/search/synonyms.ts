// Synonyms that hold for APIs in general. Do not add a word that helps only one API or one query.
import { splitList } from './vocabulary.js';

/** The words of each line are names for the same thing. */
export const CLOSE_SYNONYMS = splitLines(`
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

/** The words of each line can sometimes replace each other. */
export const LOOSE_SYNONYMS = splitLines(`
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

function splitLines(text: string): string[][] {
  return text.trim().split('\n').map(splitList);
}
