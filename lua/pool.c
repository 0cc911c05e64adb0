#include "lua/pool.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifndef __has_feature /* clang's */
#define __has_feature(feature) 0
#endif

#define GRAIN 16
#define LARGEST 512
#define CHUNK ((size_t)64 << 10)

struct free_block {
	struct free_block *next;
};

static struct {
	struct free_block *free[LARGEST / GRAIN + 1]; /* by their size in grains */
	char *unused;
	size_t unused_size;
} pool;

static size_t grains(size_t size)
{
	return (size + GRAIN - 1) / GRAIN;
}

static bool is_small(size_t size)
{
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
	return size == 0; /* ASan must see every block */
#else
	return size <= LARGEST;
#endif
}

static void *take(size_t size)
{
	if (!is_small(size))
		return malloc(size);
	struct free_block *reused = pool.free[grains(size)];
	if (reused) {
		pool.free[grains(size)] = reused->next;
		return reused;
	}
	size = grains(size) * GRAIN;
	if (pool.unused_size < size) {
		void *chunk =
			mmap(NULL, CHUNK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
		if (chunk == MAP_FAILED)
			return NULL;
		pool.unused = chunk;
		pool.unused_size = CHUNK;
	}
	pool.unused_size -= size;
	pool.unused += size;
	return pool.unused - size;
}

static void give_back(void *block, size_t size)
{
	if (!is_small(size)) {
		free(block);
		return;
	}
	((struct free_block *)block)->next = pool.free[grains(size)];
	pool.free[grains(size)] = block;
}

void *pool_resize(void *block, size_t old_size, size_t size)
{
	if (!is_small(old_size) && !is_small(size))
		return realloc(block, size);
	if (is_small(old_size) && is_small(size) && grains(old_size) == grains(size))
		return block;
	void *resized = size ? take(size) : NULL;
	if (size && !resized)
		return NULL;
	if (block && resized)
		memcpy(resized, block, old_size < size ? old_size : size);
	if (block)
		give_back(block, old_size);
	return resized;
}

void pool_start_afresh(void)
{
	memset(&pool, 0, sizeof(pool));
}
