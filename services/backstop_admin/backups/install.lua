#!lua
-- Gives loaded streams their real names, or changes nothing.
--
-- ARGV: the length of each loaded stream.
-- KEYS: those streams, their real names in the same order, and then the house's other keys. The last is
-- where the time is noted, for the services to know that the house has gone back on purpose.

-- A consumer group may have made its stream ahead of the first notice. Such a stream holds nothing of a house.
for i = #ARGV + 1, #KEYS - 1 do
  if redis.call('EXISTS', KEYS[i]) == 1 and redis.pcall('XLEN', KEYS[i]) ~= 0 then
    return 'occupied'
  end
end
for i = 1, #ARGV do
  if redis.call('XLEN', KEYS[i]) ~= tonumber(ARGV[i]) then
    return 'incomplete'
  end
end
for i = 1, #ARGV do
  redis.call('PERSIST', KEYS[i])
  redis.call('RENAME', KEYS[i], KEYS[#ARGV + i])
end
local now = redis.call('TIME')
redis.call('SET', KEYS[#KEYS], now[1] .. string.format('%06d', now[2]))
return 'done'
