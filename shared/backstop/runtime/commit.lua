#!lua
-- Appends a batch and the service's new progress, or writes nothing. Redis does not roll a script back,
-- so all that could fail is checked first. The line above makes a full server refuse the whole script.
--
-- KEYS: the progress stream, the events stream, then any other stream written.
-- ARGV: the progress expected, the new progress, its id, the events expected, and the entries.
-- An entry is two lines: "ID KEY KEY ...", with places in KEYS, and then its JSON.

local function last(key)
  return redis.call('XREVRANGE', key, '+', '-', 'COUNT', 1)[1]
end

local stored = last(KEYS[1])
stored = stored and stored[2][2] or ''
if stored ~= ARGV[1] then
  return {'moved', stored}
end
if redis.call('XLEN', KEYS[2]) ~= tonumber(ARGV[4]) then
  return {'damaged', KEYS[2] .. ' does not hold the ' .. ARGV[4] .. ' events that were committed'}
end

local function accepts(key, id)
  if redis.call('EXISTS', key) == 0 then
    return true
  end
  local info = redis.call('XINFO', 'STREAM', key, 'FULL', 'COUNT', 1)
  for i = 1, #info, 2 do
    if info[i] == 'last-generated-id' then
      return tonumber(string.match(info[i + 1], '^%d+')) < tonumber(string.match(id, '^%d+'))
    end
  end
end

local text, at, writes, count, checked = ARGV[5], 1, {}, 0, {}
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
redis.call('XADD', KEYS[1], 'MAXLEN', 1, ARGV[3], 'json', ARGV[2])
for i = 1, count, 3 do
  redis.call('XADD', writes[i], writes[i + 1], 'json', writes[i + 2])
end
return {'done', ''}
