#!lua
-- Appends a batch and the service's new progress, or writes nothing. Redis does not roll a script back,
-- so all that could fail is checked first. The line above makes a full server refuse the whole script.
--
-- KEYS: the progress stream, the events stream, then any other stream written.
-- ARGV: the progress and the number of events expected; the new progress (empty to check only), its id and
--   the entries; the commands stream and an id that it must hold (or empty); then pairs of a stream that
--   must be untrimmed and its least length. Streams that are only read are not in KEYS, which needs the
--   right to write.
-- An entry is two lines: "ID KEY KEY ...", with places in KEYS, and then its JSON.

local before, events, after, after_id, text, commands, last_command = unpack(ARGV, 1, 7)

local stored = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
stored = stored and stored[2][2] or ''
if stored ~= before then
  return {'moved', stored}
end
if redis.call('XLEN', KEYS[2]) ~= tonumber(events) then
  return {'damaged', KEYS[2] .. ' does not hold the ' .. events .. ' events that were committed'}
end

local known = {}
local function about(key)
  if not known[key] then
    known[key] = {length = 0, ['entries-added'] = 0, ['last-generated-id'] = '0-0'}
    if redis.call('EXISTS', key) == 1 then
      local info = redis.call('XINFO', 'STREAM', key, 'FULL', 'COUNT', 1)
      for i = 1, #info, 2 do
        known[key][info[i]] = info[i + 1]
      end
    end
  end
  return known[key]
end

for i = 8, #ARGV, 2 do
  local stream = about(ARGV[i])
  local due = math.max(stream['entries-added'], tonumber(ARGV[i + 1]))
  if stream.length < due then
    return {'damaged', ARGV[i] .. ' has been trimmed: it holds ' .. stream.length .. ' of ' .. due .. ' entries'}
  end
end
if last_command ~= '' and #redis.call('XRANGE', commands, last_command, last_command) == 0 then
  return {'damaged', commands .. ' has lost the entry ' .. last_command}
end
if after == '' then
  return {'done', ''}
end

local function accepts(key, id)
  return tonumber(string.match(about(key)['last-generated-id'], '^%d+')) < tonumber(string.match(id, '^%d+'))
end

local at, writes, count, checked = 1, {}, 0, {}
while at <= #text do
  local middle = string.find(text, '\n', at, true)
  local finish = string.find(text, '\n', middle + 1, true)
  local id, places = string.match(string.sub(text, at, middle - 1), '^(%S+)(.*)')
  local body = string.sub(text, middle + 1, finish - 1)
  for place in string.gmatch(places, '%d+') do
    local key = KEYS[tonumber(place)]
    if not checked[key] then
      if not accepts(key, id) then
        return {'damaged', key .. ' has an entry that the service did not write'}
      end
      checked[key] = true
    end
    writes[count + 1], writes[count + 2], writes[count + 3] = key, id, body
    count = count + 3
  end
  at = finish + 1
end

-- First, because it is the one write whose id was not checked.
redis.call('XADD', KEYS[1], 'MAXLEN', 1, after_id, 'json', after)
for i = 1, count, 3 do
  redis.call('XADD', writes[i], writes[i + 1], 'json', writes[i + 2])
end
return {'done', ''}
