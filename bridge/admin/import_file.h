#pragma once

#include "bridge/store/exchange/spool.h"
#include "mapping/ical/splitter.h"

namespace caviar::service {

/// A file's objects. They wait on disk, so that a file of any size takes little memory.
class ImportFile {
public:
    /// Reads all of it. Throws ical::Invalid.
    ImportFile(std::string_view bytes, std::string_view charset);

    /// Entries that are alike and have no UID count as one.
    std::size_t size() { return spool_.countKeys(); }
    /// In the file's order. `visit` is also told how many of `size` have been read.
    void forEach(const std::function<void(ical::Component, std::size_t)>& visit);

private:
    store::Spool spool_;
    ical::Splitter splitter_;
};

}  // namespace caviar::service
