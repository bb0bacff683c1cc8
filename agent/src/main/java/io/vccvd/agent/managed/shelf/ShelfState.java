package io.vccvd.agent.managed.shelf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.yang.data.Container;
import java.util.Optional;

/** Writes the shelves into the YANG tree. */
public record ShelfState(Shelves shelves, Uptime uptime) {
    public void addShelves(Container.Builder alarms) {
        Coverage coverage = shelves.coverage();
        for (Shelf shelf : coverage.shelves()) {
            shelf.selector()
                    .nameIn(coverage.indexes())
                    .ifPresent(name -> alarms.entry(
                            "shelf",
                            entry -> entry.set(
                                            "scope",
                                            CanonicalForm.of(shelf.selector().scope()))
                                    .set("name", name)
                                    .set("reason", shelf.reason())
                                    .set("user", Optional.of(shelf.user()).filter(user -> !user.isEmpty()))
                                    .set("until", uptime.dateOf(shelf.endsAt()))
                                    .set(
                                            "remaining",
                                            shelf.secondsLeft(uptime.clock().nanos()))));
        }
    }
}
