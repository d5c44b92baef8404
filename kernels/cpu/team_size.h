// How many of a run's threads should work. Where runs share the cores, threads lose their time
// waiting for others that have no core. So a run that finds itself waiting for a core halves its
// team, and now and then tries a larger one. The results do not depend on that.
#ifndef DC_CPU_TEAM_SIZE_H
#define DC_CPU_TEAM_SIZE_H

typedef struct {
  int most, size;
  double calm, patience; // seconds without a wait so far, and before the team may grow
  double clock, waited;  // at the last look
} dc_team_size;

dc_team_size dc_whole_team(int threads);

// Decides by a stretch of time, in which the calling thread was kept from a core for `waited`.
void dc_resize_team(dc_team_size *team, double seconds, double waited);

// The same by what the system says, if a stretch has passed since the last look.
void dc_watch_cores(dc_team_size *team);

#endif
