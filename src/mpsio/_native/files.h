// Thin shims over the system calls on an open file, and on the pages of a mapped one.
#pragma once

#include <sys/stat.h>

#include <cstddef>
#include <cstdint>

#if defined(_WIN32)
#if !defined(NOMINMAX)
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <io.h>
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace mpsio {

#if defined(_WIN32)
using FileStatus = struct _stat64;
static inline int get_status(int descriptor, FileStatus *status) { return _fstat64(descriptor, status); }
static inline void close_file(int descriptor) { _close(descriptor); }
static inline void *map_file(int descriptor, size_t size) {
    HANDLE file = reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
    HANDLE mapping = CreateFileMappingW(file, nullptr, PAGE_READONLY, 0, 0, nullptr);
    if (!mapping) return nullptr;
    void *start = MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, size);
    CloseHandle(mapping);  // the view keeps it
    return start;
}
static inline void unmap_file(void *start, size_t) { UnmapViewOfFile(start); }
static inline void drop_pages(const void *start, size_t size) { VirtualUnlock(const_cast<void *>(start), size); }
#else
using FileStatus = struct stat;
static inline int get_status(int descriptor, FileStatus *status) { return fstat(descriptor, status); }
static inline void close_file(int descriptor) { close(descriptor); }
static inline void *map_file(int descriptor, size_t size) {
    void *start = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor, 0);
    return start == MAP_FAILED ? nullptr : start;
}
static inline void unmap_file(void *start, size_t size) { munmap(start, size); }
static inline void drop_pages(const void *start, size_t size) {
    madvise(const_cast<void *>(start), size, MADV_DONTNEED);
}
#endif

// Takes the page faults of a mapped range in a row. Amid parsing they cost more, and stop the prefetches.
static inline void touch_pages(const uint8_t *start, const uint8_t *end) {
    constexpr size_t FAULT_WINDOW = 1 << 16;  // Linux maps this much around each fault
    for (size_t at = 0; at < size_t(end - start); at += FAULT_WINDOW) (void)*(const volatile uint8_t *)(start + at);
}

// Takes the pages of a mapped file out of resident memory, from `start` up to the last whole step before `end`.
// Each call interrupts the other cores, so the steps are large.
static inline void forget_pages(const uint8_t *map, size_t start, size_t end) {
    constexpr size_t STEP = 1 << 21;
    start -= start % STEP;
    end -= end % STEP;
    if (start < end) drop_pages(map + start, end - start);
}

}  // namespace mpsio
