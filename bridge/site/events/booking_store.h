#pragma once

// Gives mapping::judge access to the database.

#include "bridge/site/transaction.h"
#include "bridge/store/events/draft_ledger.h"
#include "mapping/booking/judge.h"

namespace caviar::service {

class SqlBookingStore : public mapping::BookingStore {
public:
    explicit SqlBookingStore(Transaction& tx) : tx_(tx) {}

    const mapping::Venue& venue() const override { return tx_.config; }
    core::Site site() override;
    bool attempt(const std::function<bool()>& change) override;
    bool isPlainlyTaken(const mapping::Resource& room, core::Interval span,
                        const core::Meeting& apartFrom) const override {
        return tx_.ledger.isRoomTaken(room.id, span, apartFrom.text());
    }
    core::Intervals barred(const mapping::Resource& resource, core::Interval span) const override;
    std::string ownerOf(const core::Meeting& booking) const override;
    std::optional<std::string> titleOf(const core::Meeting& booking) const override;

private:
    Transaction& tx_;
    std::optional<store::DraftLedger> draft_;  ///< During an attempt.
};

Error errorOf(mapping::Reason reason);
mapping::Reason reasonOf(const Error& error);
Error refusal(core::Code code, std::string sentence);

}  // namespace caviar::service
