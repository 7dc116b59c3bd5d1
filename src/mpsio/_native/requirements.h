// What the core needs of a processor and a compiler. setup.py compiles this first, so that a build stops early.
#pragma once

#if !(defined(__SIZEOF_POINTER__) && __SIZEOF_POINTER__ == 8) && !defined(_WIN64)
#error "mpsio needs a 64-bit processor and a 64-bit Python"
#elif defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "mpsio reads text eight bytes at a time, and needs a little-endian processor"
#elif defined(__GNUC__) && !defined(__clang__) && __GNUC__ < 9
#error "mpsio needs GCC 9 or later"
#elif defined(_MSC_VER) && _MSC_VER < 1920
#error "mpsio needs Visual Studio 2019 or later"
#elif __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "mpsio needs a C++17 compiler"
#elif !__has_include(<charconv>)
#error "mpsio needs a C++17 standard library, such as that of GCC 9 or later"
#endif
