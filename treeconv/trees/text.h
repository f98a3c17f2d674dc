// Borrowed UTF-8 strings, the pool that owns them, and an output buffer.
#pragma once
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <vector>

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
    // The position of the first `c` from `start` on, or the size.
    int find(char c, int start = 0) const {
        while (start < size && data[start] != c) ++start;
        return start;
    }
    // Remove and return everything up to the next `separator`, which is dropped.
    Text take(char separator) {
        int end = find(separator);
        Text first = head(end);
        *this = tail(end < size ? end + 1 : size);
        return first;
    }
    // Whether all bytes are above `c`. It has no branch that depends on them.
    bool above(unsigned char c) const {
        bool all = true;
        for (int i = 0; i < size; ++i) all &= static_cast<unsigned char>(data[i]) > c;
        return all;
    }
    // The value of a run of at most nine digits, or -1.
    int number() const {
        if (size == 0 || size > 9) return -1;
        int value = 0;
        for (int i = 0; i < size; ++i) {
            if (data[i] < '0' || data[i] > '9') return -1;
            value = value * 10 + (data[i] - '0');
        }
        return value;
    }
    // FNV-1a; `fold` ignores ASCII case. Model files depend on these values.
    uint64_t hash(bool fold = false) const {
        uint64_t value = 14695981039346656037ULL;
        for (int i = 0; i < size; ++i) {
            unsigned char c = data[i];
            if (fold && c >= 'A' && c <= 'Z') c += 32;
            value = (value ^ c) * 1099511628211ULL;
        }
        return value;
    }
};

// Owns the text of one sentence. What it hands out never moves.
class Pool {
    std::vector<std::unique_ptr<char[]>> blocks;
    char* next = nullptr;
    int room = 0;

  public:
    Text keep(Text text) {
        if (text.size == 0) return Text();
        if (text.size > room) {
            room = text.size > 1000 ? text.size : 1000;
            blocks.emplace_back(new char[room]);
            next = blocks.back().get();
        }
        memcpy(next, text.data, text.size);
        Text kept(next, text.size);
        next += text.size;
        room -= text.size;
        return kept;
    }
};

class Buffer {
    char* data = nullptr;
    size_t capacity = 0;

    void grow(size_t more) {
        size_t wanted = 2 * (size + more) + 200;
        char* grown = static_cast<char*>(realloc(data, wanted));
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
        memcpy(data + size, text.data, text.size);
        size += text.size;
    }
    void add(const char* literal) { put(Text(literal)); }
    void byte(char c) {
        if (size + 1 >= capacity) grow(1);
        data[size++] = c;
    }
    // A tab and the text. Most cells of a table are one byte, which needs no memcpy.
    void cell(Text text) {
        if (size + text.size + 1 >= capacity) grow(text.size + 1);
        data[size] = '\t';
        if (text.size == 1) data[size + 1] = text.data[0];
        else memcpy(data + size + 1, text.data, text.size);
        size += text.size + 1;
    }
    void number(unsigned value) {
        char digits[10];
        int count = 0;
        do digits[count++] = char('0' + value % 10); while (value /= 10);
        while (count) byte(digits[--count]);
    }
    void clear() { size = 0; }
    Text text() const { return size ? Text(data, int(size)) : Text(); }
};

}  // namespace treeconv
