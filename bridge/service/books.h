#pragma once

// The database as mapping::judge sees it, and what is recorded and said of a verdict.

#include "bridge/service/work.h"
#include "mapping/judge.h"

namespace caviar::service {

class StoredBooks final : public mapping::Books {
public:
    explicit StoredBooks(Work& work) : work_(work) {}

    const mapping::Venue& venue() const override { return work_.setup; }
    core::Site site() override { return work_.site(); }
    bool attempt(const std::function<bool()>& change) override;
    std::string ownerOf(const core::Meeting& booking) const override;
    std::optional<std::string> titleOf(const core::Meeting& booking) const override;

private:
    Work& work_;
};

Error errorOf(mapping::Reason reason);
mapping::Reason reasonOf(const Error& error);
Error refusal(core::Code code, std::string sentence);

void writeJournal(Work& work, const std::string& actor, const std::string& uid,
                  const std::vector<core::Step>& steps);

/// For the administrator: a booking's title, owner, UID and first time.
std::string describeBooking(const Work& work, const store::Record& record);

}  // namespace caviar::service
