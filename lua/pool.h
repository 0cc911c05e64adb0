/* Memory for Lua, which makes and drops small objects by the million, and always knows their size. */
#pragma once

#include <stddef.h>

/* As realloc(), but `old_size` must be the size of `block`, or 0 for NULL. A size of 0 frees. */
void *pool_resize(void *block, size_t old_size, size_t size);
/* Gives up the blocks that are free. After a fork they lie all over pages that would have to be copied. */
void pool_start_afresh(void);
