// The memory behind every Buffer, and a cache that keeps freed blocks for the next read.
//
// The system clears and maps each fresh page at its first use, which is a fifth of the time of a read.
// Only buffers.pyx includes this file, so that the process has one cache.
#pragma once

#include <mutex>
#include <new>

#include "platform.h"

// Only Linux can grow a mapping without copying it. Sanitizers watch the heap, not mappings.
#if defined(__linux__) && !defined(MPSIO_CHECKED)
#include <pthread.h>
#include <sys/mman.h>
#define MPSIO_REMAP 1
#endif

namespace mpsio {

// Blocks of this size and more are mapped, in whole huge pages: one fault then serves 2 MiB.
constexpr size_t HUGE_PAGE = size_t(2) << 20;
// Smaller blocks are left to malloc, which reuses them well. Sizes from here up to a huge page are powers of two.
constexpr size_t SMALLEST_CACHED = size_t(32) << 10;

// Tells a worker, which cannot raise a Python exception, that memory has run out.
[[noreturn]] static inline void throw_out_of_memory() { throw std::bad_alloc(); }

#if defined(MPSIO_REMAP)

struct Block {
    char *start;
    size_t size;
};

static inline void return_to_system(Block block) {
    if (block.size >= HUGE_PAGE)
        munmap(block.start, block.size);
    else
        std::free(block.start);
}

class BlockCache {
  public:
    static constexpr size_t MOST_BYTES = size_t(64) << 20;

    BlockCache() {
        // No other thread may hold the lock during a fork, or the child could never take it.
        pthread_atfork([] { get().mutex.lock(); }, [] { get().mutex.unlock(); }, [] { get().mutex.unlock(); });
    }
    static BlockCache &get() {
        static BlockCache *cache = new BlockCache;  // never destroyed: arrays may be freed while the process ends
        return *cache;
    }

    // Keeps a block, or as much of a mapped one as there is room for.
    void put(Block block) {
        size_t kept = 0;
        if (block.size >= SMALLEST_CACHED) {
            std::lock_guard<std::mutex> held(mutex);
            size_t room = count < MOST_BLOCKS ? MOST_BYTES - total : 0;
            kept = block.size <= room ? block.size : room / HUGE_PAGE * HUGE_PAGE;
            if (block.size < HUGE_PAGE && heap_total + block.size > MOST_HEAP_BYTES) kept = 0;
            if (kept) add({block.start, kept});
        }
        if (kept < block.size) return_to_system({block.start + kept, block.size - kept});
    }

    // A block of this size. In place of a mapped one, it may give the largest that is smaller. Null if none.
    Block take(size_t size) {
        if (size < SMALLEST_CACHED) return {nullptr, 0};
        std::lock_guard<std::mutex> held(mutex);
        int best = -1;
        for (int i = 0; i < count; i++) {
            size_t offered = blocks[i].size;
            if (size < HUGE_PAGE ? offered != size : offered < HUGE_PAGE) continue;
            if (best < 0 || (blocks[best].size < size ? offered > blocks[best].size
                                                      : offered >= size && offered <= blocks[best].size))
                best = i;
        }
        if (best < 0) return {nullptr, 0};
        Block block = remove(best);
        if (block.size <= size) return block;
        add({block.start + size, block.size - size});
        return {block.start, size};
    }

    // Frees at least this many bytes, if there are so many. Returns whether it freed any.
    bool shrink(size_t size, size_t smallest_block) {
        size_t freed = 0;
        std::lock_guard<std::mutex> held(mutex);
        for (int i = count - 1; i >= 0 && freed < size; i--) {
            if (blocks[i].size < smallest_block) continue;
            Block block = remove(i);
            freed += block.size;
            return_to_system(block);
        }
        return freed != 0;
    }

  private:
    static constexpr size_t MOST_HEAP_BYTES = MOST_BYTES / 4;
    static constexpr int MOST_BLOCKS = 128;
    std::mutex mutex;
    Block blocks[MOST_BLOCKS];
    int count = 0;
    size_t total = 0, heap_total = 0;

    void add(Block block) {
        blocks[count++] = block;
        total += block.size;
        heap_total += block.size < HUGE_PAGE ? block.size : 0;
    }
    Block remove(int i) {
        Block block = blocks[i];
        blocks[i] = blocks[--count];
        total -= block.size;
        heap_total -= block.size < HUGE_PAGE ? block.size : 0;
        return block;
    }
};

static inline void free_block(void *block, size_t size) { BlockCache::get().put({static_cast<char *>(block), size}); }

// Fresh pages take the place of cached ones, so that the cache does not raise the peak of a large read.
static inline void *remap(void *block, size_t old_size, size_t size) {
    BlockCache::get().shrink(size - old_size, HUGE_PAGE);
    void *moved = mremap(block, old_size, size, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? nullptr : moved;
}

static inline void *fresh_block(size_t size, bool zeroed) {
    if (size < HUGE_PAGE) return zeroed ? std::calloc(size, 1) : std::malloc(size);
    void *block = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) return nullptr;
    madvise(block, size, MADV_HUGEPAGE);
    return block;
}

// A block whose first `zeros` bytes are zero, or null.
static inline void *new_block(size_t size, size_t zeros) {
    Block cached = BlockCache::get().take(size);
    void *block = cached.start;
    if (block && cached.size < size && !(block = remap(cached.start, cached.size, size))) return_to_system(cached);
    if (block) return std::memset(block, 0, zeros < cached.size ? zeros : cached.size);
    block = fresh_block(size, zeros != 0);
    return block || !BlockCache::get().shrink(SIZE_MAX, 0) ? block : fresh_block(size, zeros != 0);
}

// Grows a block, of which `used` bytes matter. On failure the old block stays, and the result is null.
static inline void *grow_block(void *block, size_t used, size_t old_size, size_t size) {
    if (size < SMALLEST_CACHED) return std::realloc(block, size);
    if (old_size >= HUGE_PAGE) return remap(block, old_size, size);
    void *larger = new_block(size, 0);
    if (larger && block) {
        std::memcpy(larger, block, used);
        free_block(block, old_size);
    }
    return larger;
}

// Gives up the whole huge pages after the first `used` bytes, and returns the block's new size.
static inline size_t trim_block(void *block, size_t used, size_t size) {
    size_t kept = (used + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (kept >= size) return size;
    free_block(static_cast<char *>(block) + kept, size - kept);
    return kept;
}

#else

static inline void free_block(void *block, size_t) { std::free(block); }
static inline void *new_block(size_t size, size_t zeros) { return zeros ? std::calloc(size, 1) : std::malloc(size); }
static inline void *grow_block(void *block, size_t, size_t, size_t size) { return std::realloc(block, size); }
static inline size_t trim_block(void *, size_t, size_t size) { return size; }

#endif

}  // namespace mpsio
