package io.vccvd.agent.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.Optional;

/** The user whom restored files are for. Only root can give a file away, so for anyone else this changes nothing. */
public record Owner(UserPrincipal user, Optional<GroupPrincipal> group) {
    /** A user of this host, with the group of the same name if there is one. */
    public static Optional<Owner> named(String name) throws IOException {
        UserPrincipalLookupService names = FileSystems.getDefault().getUserPrincipalLookupService();
        Optional<Owner> found = Optional.empty();
        try {
            UserPrincipal user = names.lookupPrincipalByName(name);
            found = Optional.of(new Owner(user, Optional.empty()));
            return Optional.of(new Owner(user, Optional.of(names.lookupPrincipalByGroupName(name))));
        } catch (UserPrincipalNotFoundException _) {
            return found;
        }
    }

    public static boolean canGiveAway() throws IOException {
        return Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(0);
    }

    static Owner of(Path path) throws IOException {
        PosixFileAttributes attributes = Files.readAttributes(path, PosixFileAttributes.class);
        return new Owner(attributes.owner(), Optional.of(attributes.group()));
    }

    void give(Path path) throws IOException {
        if (canGiveAway()) {
            PosixFileAttributeView file =
                    Files.getFileAttributeView(path, PosixFileAttributeView.class, NOFOLLOW_LINKS);
            file.setOwner(user);
            if (group.isPresent()) {
                file.setGroup(group.get());
            }
        }
    }
}
