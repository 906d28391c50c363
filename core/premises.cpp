#include "core/premises.h"

#include "core/pattern.h"

namespace caviar::core {
namespace {

Intervals datesOf(const Intervals& instants, const SiteClock& clock) {
    std::vector<Interval> dates;
    dates.reserve(instants.size());
    for (const Interval span : instants) {
        dates.push_back({clock.dateOf(span.begin), clock.dateOf(span.end - 1) + oneDay});
    }
    return Intervals(std::move(dates));
}

class DatesRule final : public Rule {
public:
    DatesRule(std::shared_ptr<const Rule> rule, std::shared_ptr<const SiteClock> clock)
        : rule_(std::move(rule)),
          clock_(std::move(clock)),
          text_(std::string(datesRulePrefix) + rule_->text()),
          pattern_(patternOfDates(rule_->pattern(), clock_->offsets())) {}

    Intervals meeting(Interval span) const override {
        const Interval around{span.begin - 2 * oneDay, span.end + 2 * oneDay};  // Any offset.
        return datesOf(rule_->meeting(around), *clock_).meeting(span);
    }
    Tick start() const override { return clock_->dateOf(rule_->start()); }
    const std::string& text() const override { return text_; }
    const Pattern* pattern() const override { return pattern_ ? &*pattern_ : nullptr; }

private:
    std::shared_ptr<const Rule> rule_;
    std::shared_ptr<const SiteClock> clock_;
    std::string text_;
    std::optional<Pattern> pattern_;
};

}  // namespace

Dates datesOf(const Times& instants, const std::shared_ptr<const SiteClock>& clock) {
    std::vector<Series> endless;
    for (const Series& series : instants.endless()) {
        const Intervals touched = datesOf(series.except, *clock);
        const Intervals stillUsed = datesOf(series.over(instantsOn(touched, *clock)), *clock);
        endless.push_back({datesRule(series.rule, clock), touched - stillUsed});
    }
    return Dates(datesOf(instants.listed(), *clock), endless);
}

Intervals instantsOn(const Intervals& dates, const SiteClock& clock) {
    std::vector<Interval> instants;
    for (const Interval span : dates) {
        instants.push_back({clock.startOf(span.begin), clock.startOf(span.end)});
    }
    return Intervals(std::move(instants));
}

std::shared_ptr<const Rule> datesRule(std::shared_ptr<const Rule> rule,
                                      std::shared_ptr<const SiteClock> clock) {
    return std::make_shared<DatesRule>(std::move(rule), std::move(clock));
}

}  // namespace caviar::core
