#include "stopwatch.h"

#include "system.h"

dc_phase dc_enter_phase(dc_stopwatch *watch, dc_phase phase) {
  dc_phase before = watch->phase;
  double now = dc_seconds();
  if (before != DC_IDLE) watch->seconds[before] += now - watch->since;
  watch->since = now;
  watch->phase = phase;
  return before;
}
