/* Memory for jansson. A request makes many small values and frees them all together, which is
 * much faster from chunks of its own than from malloc. */
#ifndef APUFD_ARENA_H
#define APUFD_ARENA_H

/* Optional, and only before jansson's first use. Without it the two others do nothing useful. */
void arena_install(void);

/* Values made on this thread between the two must be freed on it, before the second. */
void arena_enter(void);
void arena_leave(void);

#endif
