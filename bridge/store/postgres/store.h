#pragma once

#include "bridge/store/postgres/lifeline.h"
#include "bridge/store/postgres/pool.h"

namespace caviar::store::postgres {

/// A site that any number of servers share. Changes run side by side: see transaction.h.
class Store final : public store::Store {
public:
    /// Creates the tables if there are none, and migrates them. Of the connections, one is the
    /// lifeline; readers and writers have half of the rest each, so that neither starves the other.
    Store(const Address& address, std::size_t connections);

    static bool exists(const Address& address);

    void write(const Change& change, Size size) override;
    std::int64_t edition() override { return lifeline_.edition(); }
    std::unique_ptr<Lock> tryLock(const std::string& name) override {
        return lifeline_.tryLock(name);
    }
    void copyTo(const std::filesystem::path& file) override;
    void replaceWith(const std::filesystem::path& file) override;

private:
    std::unique_ptr<Database> beginReading() override;
    void endReading(std::unique_ptr<Database> database) noexcept override;

    Pool readers_;
    Pool writers_;
    std::atomic<std::size_t> changes_ = 0;  ///< Changes that are waiting or running.
    Lifeline lifeline_;
};

}  // namespace caviar::store::postgres
