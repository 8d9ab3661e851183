import { PREVIEW_FRACTION } from './shares.js';

// The Lua scripts that keep the shares of `shares.ts` in Redis. Each is one atomic step for all replicas.
//
// The first key is the record. The other four are the index of its store:
//   entries   A hash from each record to its size and its place in `order`. It also has `total` and `counter`.
//   expiries  The records, sorted by the time at which they expire.
//   holders   The owners, sorted by the bytes that they hold.
//   order     `owner:counter:record`, sorted as text, so that each owner's oldest record comes first.

export const INDEX_NAMES = ['entries', 'expiries', 'holders', 'order'];

const COMMON = `
local record, entries, expiries, holders, order = unpack(KEYS)

local function readEntry(name)
  local entry = redis.call('HGET', entries, name)
  if not entry then return 0 end
  local bytes, place, owner = string.match(entry, '^(%d+) ((%x+):.*)$')
  return tonumber(bytes), place, owner
end

local function forget(name)
  local bytes, place, owner = readEntry(name)
  if not place then return end
  redis.call('HDEL', entries, name)
  redis.call('HINCRBY', entries, 'total', -bytes)
  redis.call('ZREM', expiries, name)
  redis.call('ZREM', order, place)
  if tonumber(redis.call('ZINCRBY', holders, -bytes, owner)) <= 0 then redis.call('ZREM', holders, owner) end
end
`;

/** Returns the value, or nil. */
export const TAKE_SCRIPT = `${COMMON}
local value = redis.call('GETDEL', record)
forget(record)
return value
`;

/** Returns 1 if the value is stored, and 0 if its owner has no room for it. */
export const PUT_SCRIPT = `${COMMON}
local value, owner, whenFull, isFollowUp = ARGV[1], ARGV[2], ARGV[3], ARGV[4] == 'true'
local lifetimeMs, bytes, maxBytes = tonumber(ARGV[5]), tonumber(ARGV[6]), tonumber(ARGV[7])

local function getTotal() return redis.call('HINCRBY', entries, 'total', 0) end
local function getOwnBytes() return tonumber(redis.call('ZSCORE', holders, owner) or 0) end

local function canKeep()
  local total, ownBytes, replacedBytes = getTotal(), getOwnBytes(), readEntry(record)
  local fits = total - replacedBytes + bytes <= maxBytes
  if whenFull == 'refuse' then
    if isFollowUp then return fits end
    return ownBytes + bytes <= ${PREVIEW_FRACTION} * (maxBytes - (total - ownBytes))
  end
  if fits then return true end

  local protectedBytes = 0
  local all = redis.call('ZRANGE', holders, 0, -1, 'WITHSCORES')
  for index = 1, #all, 2 do
    if all[index] ~= owner then protectedBytes = protectedBytes + math.min(tonumber(all[index + 1]), bytes) end
  end
  return protectedBytes + bytes <= maxBytes
end

local function dropFromLargestHolder()
  local largest = redis.call('ZRANGE', holders, -1, -1, 'WITHSCORES')
  local loser = owner
  if largest[1] and tonumber(largest[2]) > getOwnBytes() + bytes then loser = largest[1] end

  local place = redis.call('ZRANGEBYLEX', order, '[' .. loser .. ':', '(' .. loser .. ';', 'LIMIT', 0, 1)[1]
  if not place then return false end
  local name = string.match(place, '^%x+:%d+:(.*)$')
  redis.call('ZREM', order, place)
  redis.call('DEL', name)
  forget(name)
  return true
end

-- A full Redis refuses a script only at its first write, and only if that write can take memory. So this comes first.
getTotal()
-- If Redis has evicted a part of the index, the other parts are wrong.
if redis.call('EXISTS', entries, expiries, holders, order) < 4 then redis.call('DEL', entries, expiries, holders, order) end

local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
for _, name in ipairs(redis.call('ZRANGEBYSCORE', expiries, 0, now, 'LIMIT', 0, 1000)) do forget(name) end

local isKept = canKeep()
if isKept then forget(record) end
while isKept and getTotal() + bytes > maxBytes do isKept = dropFromLargestHolder() end

if isKept then
  local place = string.format('%s:%015d:%s', owner, redis.call('HINCRBY', entries, 'counter', 1), record)
  redis.call('SET', record, value, 'PX', lifetimeMs)
  redis.call('HSET', entries, record, bytes .. ' ' .. place)
  redis.call('HINCRBY', entries, 'total', bytes)
  redis.call('ZADD', expiries, now + lifetimeMs, record)
  redis.call('ZINCRBY', holders, bytes, owner)
  redis.call('ZADD', order, 0, place)
end

for index = 2, #KEYS do
  if redis.call('PTTL', KEYS[index]) < lifetimeMs then redis.call('PEXPIRE', KEYS[index], lifetimeMs) end
end
return isKept and 1 or 0
`;
