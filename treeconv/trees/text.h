// Borrowed UTF-8 strings, the pool that owns them, and an output buffer.
#pragma once
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "treeconv/trees/bytes.h"

namespace treeconv {

// A view of bytes that someone else owns. Size 0 means "absent".
struct Text {
    const char* data = "";
    int size = 0;

    Text() = default;
    Text(const char* data, int size) : data(data), size(size) {}
    explicit Text(const char* literal) : data(literal), size(int(strlen(literal))) {}

    bool same(const Text& other) const {
        return size == other.size && memcmp(data, other.data, size) == 0;
    }
    bool equals(const char* literal) const { return same(Text(literal)); }
    bool starts(const char* literal) const {
        Text prefix(literal);
        return size >= prefix.size && memcmp(data, prefix.data, prefix.size) == 0;
    }
    bool ends(const char* literal) const {
        Text suffix(literal);
        return size >= suffix.size && tail(size - suffix.size).same(suffix);
    }
    Text head(int end) const { return Text(data, end); }
    Text tail(int start) const { return Text(data + start, size - start); }
    Text part(int start, int end) const { return Text(data + start, end - start); }
    // The position of the first byte from `start` on that passes `test`, or the size.
    template <class Test> int first(int start, Test test) const {
        for (; start < size; start += CHUNK)
            if (const unsigned bits = bytes_where(data + start, size - start, test))
                return start + lowest_bit(bits);
        return size;
    }
    int find(char c, int start = 0) const {
        return first(start, [c](auto byte) { return byte == uint8_t(c); });
    }
    // A space, a control character, or one of `others`.
    template <class... Bytes> int find_blank_or(int start, Bytes... others) const {
        return first(start, [=](auto byte) { return ((byte <= 32) | ... | (byte == uint8_t(others))); });
    }
    int count(char c) const { return count_bytes(data, size, c); }
    // How many `c` there are. `places` gets the positions of the first `most`.
    int find_all(char c, int* places, int most) const {
        const auto is_c = [c](auto byte) { return byte == uint8_t(c); };
        int count = 0;
        for (int start = 0; start < size; start += 64) {
            uint64_t bits = 0;
            for (int at = start; at < size && at < start + 64; at += CHUNK)
                bits |= uint64_t(bytes_where(data + at, size - at, is_c)) << (at - start);
            for (; bits; bits &= bits - 1, ++count)
                if (count < most) places[count] = start + lowest_bit(bits);
        }
        return count;
    }
    // Follow the parentheses from `at` on, for at least one byte, until `depth` is 0 or less or the
    // text ends. Returns the position behind that.
    int close_brackets(int at, int* depth) const {
        int open = *depth;
        while (at < size) {
            if (open > 0) {
                const auto where = [&](uint8_t c) {
                    return bytes_where(data + at, size - at, [c](auto byte) { return byte == c; });
                };
                const uint32_t counts = count_in_halves(where('(') << 16 | where(')'));
                if (int(counts & 0xFFFF) < open) {
                    open += int(counts >> 16) - int(counts & 0xFFFF);
                    at += CHUNK;
                    continue;
                }
            }
            const int end = at + CHUNK < size ? at + CHUNK : size;
            do open += (data[at] == '(') - (data[at] == ')'); while (++at < end && open > 0);
            if (open <= 0) break;
        }
        *depth = open;
        return at < size ? at : size;
    }
    // Remove and return everything up to the next `separator`, which is dropped.
    Text take(char separator) {
        int end = find(separator);
        Text first = head(end);
        *this = tail(end < size ? end + 1 : size);
        return first;
    }
    // Whether all bytes are above `c`.
    bool above(unsigned char c) const {
        return first(0, [c](auto byte) { return byte <= c; }) == size;
    }
    // The value of a run of at most nine digits, or -1.
    int number() const {
        if (size == 0 || size > 9) return -1;
        if (size <= 2) {
            const unsigned high = data[0] - '0', low = data[size - 1] - '0';
            return high > 9 || low > 9 ? -1 : int(10 * high * (size - 1) + low);
        }
        int value = 0;
        for (int i = 0; i < size; ++i) {
            if (data[i] < '0' || data[i] > '9') return -1;
            value = value * 10 + (data[i] - '0');
        }
        return value;
    }
    // FNV-1a; `fold` ignores ASCII case. Model files depend on these values.
    uint64_t hash(bool fold = false) const {
        const auto step = [&](uint64_t value, uint8_t c) {
            return (value ^ (c + 32 * (fold & (uint8_t(c - 'A') < 26)))) * 1099511628211ULL;
        };
        uint64_t value = 14695981039346656037ULL;
        if (!fold && size > 1 && size <= 5) {  // as most tags are; their sizes cannot be predicted
            uint64_t after[6];
            after[2] = step(step(value, data[0]), data[1]);
            after[3] = step(after[2], data[2 - (size < 3)]);
            after[4] = step(after[3], data[size - 1 - (size > 4)]);
            after[5] = step(after[4], data[size - 1]);
            return after[size];
        }
        for (int i = 0; i < size; ++i) value = step(value, data[i]);
        return value;
    }
};

// Owns the text of one sentence. What it hands out never moves.
class Pool {
    struct Block {
        Block* earlier;  // its bytes follow
    };
    Block* last = nullptr;
    char* next = nullptr;
    int free_bytes = 0;

    void grow(int size) {
        const int wanted = size > 1000 ? size : 1000;
        last = new (operator new(sizeof(Block) + wanted + CHUNK)) Block{last};
        next = reinterpret_cast<char*>(last + 1);
        free_bytes = wanted;
    }

  public:
    Pool() = default;
    Pool(const Pool&) = delete;
    Pool& operator=(const Pool&) = delete;
    ~Pool() {
        while (Block* block = last) {
            last = block->earlier;
            operator delete(block);
        }
    }

    Text keep(Text text) {
        if (text.size == 0) return Text();
        if (text.size > free_bytes) grow(text.size);
        copy_bytes(next, text.data, text.size);
        Text kept(next, text.size);
        next += text.size;
        free_bytes -= text.size;
        return kept;
    }
};

class Buffer {
    char* data = nullptr;
    size_t capacity = 0;

    void grow(size_t more) {
        if (size + more >= size_t(1) << 30) throw std::bad_alloc();  // a Text counts in an int
        size_t wanted = 2 * (size + more) + 200;
        char* grown = static_cast<char*>(realloc(data, wanted + CHUNK));
        if (!grown) throw std::bad_alloc();
        data = grown;
        capacity = wanted;
    }

  public:
    size_t size = 0;

    Buffer() = default;
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() { free(data); }

    void put(Text text) {
        if (size + text.size >= capacity) grow(text.size);
        copy_bytes(data + size, text.data, text.size);
        size += text.size;
    }
    void add(const char* literal) {
        const size_t length = strlen(literal);
        if (size + length >= capacity) grow(length);
        memcpy(data + size, literal, length);
        size += length;
    }
    void byte(char c) {
        if (size + 1 >= capacity) grow(1);
        data[size++] = c;
    }
    // A tab and the text.
    void cell(Text text) {
        if (size + text.size + 1 >= capacity) grow(text.size + 1);
        char* const end = data + size;
        size += text.size + 1;
        *end = '\t';
        copy_bytes(end + 1, text.data, text.size);
    }
    void number(unsigned value) {
        if (size + 10 >= capacity) grow(10);
        char* const end = data + size;
        if (value < 100) {  // without a branch on how many digits there are
            const int wide = value > 9;
            size += 1 + wide;
            end[0] = char('0' + value / 10);
            end[wide] = char('0' + value % 10);
            return;
        }
        int count = 1;
        for (unsigned rest = value; rest /= 10;) ++count;
        size += count;
        for (; count; value /= 10) end[--count] = char('0' + value % 10);
    }
    void clear() { size = 0; }
    Text text() const { return size ? Text(data, int(size)) : Text(); }
};

}  // namespace treeconv
