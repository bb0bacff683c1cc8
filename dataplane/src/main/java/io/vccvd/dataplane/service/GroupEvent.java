package io.vccvd.dataplane.service;

/** Something that management should hear of, with the group's status just after it. */
public sealed interface GroupEvent {
    GroupStatus status();

    /** Another member is active, or none is. This is raised too for changes that the status does not count. */
    record Switched(GroupStatus status, GroupStatus.Switchover switchover) implements GroupEvent {}

    /** The group left the condition {@code before}. A new group begins in {@code DOWN}, with no event. */
    record ConditionChanged(GroupStatus status, GroupStatus.Condition before) implements GroupEvent {}
}
