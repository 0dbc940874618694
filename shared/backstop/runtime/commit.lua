#!lua
-- Appends a batch and the service's new progress, or writes nothing. Redis does not roll a script back,
-- so all that could fail is checked first. The line above makes a full server refuse the whole script.
--
-- KEYS: the progress stream, the events stream, then any other stream written.
-- ARGV: a plan in JSON (see `Store._run`), then the id and the body of each entry.
--   A stream that is only read is named in the plan, because a place in KEYS needs the right to write.

local plan, call = cjson.decode(ARGV[1]), redis.call

local function wrong_type(key)
  return key .. ' is a key of the wrong type: run `backstop repair`'
end

-- Nothing if the key is no stream. Any other error, such as a right that is missing, is raised.
local function length_of(key)
  local length = redis.pcall('XLEN', key)
  if type(length) == 'number' then
    return length
  elseif not string.find(length.err, 'WRONGTYPE') then
    call('XLEN', key)
  end
end

for k = 1, 2 do
  if not length_of(KEYS[k]) then
    return {'damaged', wrong_type(KEYS[k])}
  end
end
local stored = call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
stored = stored and stored[2][2] or ''
if stored ~= plan.before then
  return {'moved', stored}
end
if call('XLEN', KEYS[2]) ~= plan.events then
  return {'damaged', KEYS[2] .. ' does not hold the ' .. plan.events .. ' events that were committed'}
end

local function follows(id, last)
  local number, index = string.match(id, '^(%d+)-(%d+)')
  local last_number, last_index = string.match(last, '^(%d+)-(%d+)')
  if number == last_number then
    return tonumber(index) > tonumber(last_index)
  end
  return tonumber(number) > tonumber(last_number)
end

local function emptied(key)
  return key .. ' has lost its notices: run `backstop repair`'
end

-- What is wrong with a stream that should hold at least so many entries, and then take this id.
local function fault(key, least, id, has_begun)
  local length, added, last = 0, 0, '0-0'
  -- Each form copies the first entry. The plain one copies the last too, which may be a bulk command or event.
  -- FULL lists all consumers, and subscribers may make any number of those.
  local is_notices = string.find(key, '}:notices', 1, true)
  local info = is_notices and redis.pcall('XINFO', 'STREAM', key)
    or redis.pcall('XINFO', 'STREAM', key, 'FULL', 'COUNT', 1)
  if info.err and not length_of(key) then
    return wrong_type(key)
  elseif info.err and call('EXISTS', key) == 1 then
    call('XINFO', 'STREAM', key)
  end
  for i = 1, #info, 2 do
    local name = info[i]
    if name == 'length' then
      length = info[i + 1]
    elseif name == 'entries-added' then
      added = info[i + 1]
    elseif name == 'last-generated-id' then
      last = info[i + 1]
    end
  end
  if has_begun and length == 0 then
    return emptied(key)
  end
  if least and length < math.max(least, added) then
    return key .. ' has been trimmed: it holds ' .. length .. ' of ' .. math.max(least, added) .. ' entries'
  end
  if id and not follows(id, last) then
    return key .. ' has an entry that the service did not write'
  end
end

for key, least in pairs(plan.least_lengths) do
  local found = fault(key, least)
  if found then
    return {'damaged', found}
  end
end
if plan.last_command ~= '' and #call('XRANGE', plan.commands, plan.last_command, plan.last_command) == 0 then
  return {'damaged', plan.commands .. ' has lost the entry ' .. plan.last_command}
end
for _, key in ipairs(plan.begun) do
  local length = length_of(key)
  if not length or length == 0 then
    return {'damaged', length and emptied(key) or wrong_type(key)}
  end
end
local acknowledged = redis.pcall('GET', plan.acknowledged)
local done = {'done', type(acknowledged) == 'string' and acknowledged or ''}
if plan.after == '' then
  return done
end
for k, places in ipairs(plan.entries) do
  local found = places[1] and fault(KEYS[k], plan.untrimmed and k > 2 and 0, ARGV[places[1]], plan.have_begun[k])
  if found then
    return {'damaged', found}
  end
end

-- First, because it is the one write whose id was not checked.
call('XADD', KEYS[1], 'MAXLEN', '1', plan.after_id, 'json', plan.after)
for k, places in ipairs(plan.entries) do
  local key, has_others = KEYS[k], k == 2 and next(plan.fields)
  for i = 1, #places do
    local at = places[i]
    -- The name of the body's field, and then any further fields.
    local fields = has_others and plan.fields[tostring(at)]
    if fields then
      call('XADD', key, ARGV[at], fields[1], ARGV[at + 1], unpack(fields, 2))
    else
      call('XADD', key, ARGV[at], 'json', ARGV[at + 1])
    end
  end
end
return done
