#pragma once

// Bodies that may be too large to keep in memory.

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "caldav/message.h"

namespace caviar::caldav {

/// The most of an answer that is kept in memory.
constexpr std::size_t largestInMemory = std::size_t{1} << 20U;

/// A temporary file without a name, so nothing is left of it even after a crash. Everything throws
/// std::system_error.
class BodyFile {
public:
    BodyFile();
    BodyFile(const BodyFile&) = delete;
    BodyFile& operator=(const BodyFile&) = delete;
    ~BodyFile();

    void append(std::string_view bytes);
    std::size_t size() const { return size_; }
    /// Returns up to 64 kB from that offset.
    std::string pieceAt(std::size_t offset) const;

private:
    int descriptor_;
    std::size_t size_ = 0;
};

/// Collects a body in memory, and in a BodyFile once it is longer than `mostInMemory`.
class BodyWriter {
public:
    explicit BodyWriter(std::size_t mostInMemory = largestInMemory) : mostInMemory_(mostInMemory) {}

    void append(std::string_view bytes);
    std::size_t size() const { return buffer_.size() + (file_ ? file_->size() : 0); }

    /// Adds what was written to the end of the message, which has no file yet, and starts again.
    template <class Message>
    Message finish(Message message) {
        if (file_) {
            flush();
            message.file = std::move(file_);
        } else if (message.body.empty()) {
            message.body = std::move(buffer_);
        } else {
            message.body += buffer_;
        }
        *this = BodyWriter(mostInMemory_);
        return message;
    }

private:
    void flush();

    std::size_t mostInMemory_;
    std::string buffer_;
    std::shared_ptr<BodyFile> file_;
};

std::size_t bodySizeOf(const Response& response);
void forEachPiece(const Response& response, const std::function<void(std::string_view)>& visit);
/// The same as ical::stableHash of the whole body.
std::string hashOfBody(const Response& response);

/// Moves a large body into a file, so that a slow client holds little memory.
void moveToFileIfLarge(Response& response);

/// Moves the part of a request's or a response's body that is in a file into memory.
template <class Message>
void loadBody(Message& message) {
    const std::shared_ptr<const BodyFile> file = std::move(message.file);
    if (!file) return;
    const std::size_t start = message.body.size();
    message.body.reserve(start + file->size());
    while (message.body.size() < start + file->size()) {
        message.body += file->pieceAt(message.body.size() - start);
    }
}

}  // namespace caviar::caldav
