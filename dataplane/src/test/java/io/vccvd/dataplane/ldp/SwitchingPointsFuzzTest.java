package io.vccvd.dataplane.ldp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.pw.SwitchingPoint;
import java.util.Optional;
import java.util.stream.Stream;

/** The value of a Switching Point TLV, and the interface parameters, as a switching PE reads and passes them on. */
class SwitchingPointsFuzzTest extends FuzzTarget {
    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                        "01040000000a 0304c0000202 0404c0000201 0202 6869",
                        "0310" + "20".repeat(16) + "0509 0101aa 0201cc 0201bb",
                        "0304 c0000202 1704c000 060400c8")
                .map(hex -> Script.of(0, Step.hex(0, hex)));
    }

    @Override
    protected boolean play(Script script) {
        Optional<SwitchingPoint> point = Optional.empty();
        for (Step step : script.steps()) {
            point = SwitchingPoints.read(Unpooled.wrappedBuffer(step.bytes()));
            point.ifPresent(read -> {
                ByteBuf passedOn = SwitchingPoints.tlv(read).value();
                assertThat(ByteBufUtil.hexDump(step.bytes())).startsWith(ByteBufUtil.hexDump(passedOn));
                assertThat(SwitchingPoints.read(passedOn)).contains(read);
                assertThat(read.description()).doesNotContainPattern("\\p{Cc}");
            });
            PwParameters theirs = PwParameters.read(Unpooled.wrappedBuffer(step.bytes()));
            ByteBuf relayed = Unpooled.buffer();
            new PwParameters(theirs.mtu(), theirs.vccv(), theirs.others(), theirs.path()).write(relayed);
            assertThat(relayed.readableBytes())
                    .as("what a PWid FEC has room for")
                    .isLessThan(252);
            assertThat(PwParameters.read(relayed).others()).isEqualTo(theirs.others());
        }
        return point.flatMap(SwitchingPoint::local).isPresent();
    }
}
