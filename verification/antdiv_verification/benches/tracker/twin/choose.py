"""Twins of the blocks that choose the antenna. Levels are in quarter decibels."""

SNOWY = 120


class Scanner:
    OUTPUTS = ("step",)

    def __init__(self, glance_bits: int = 17) -> None:
        self.glance = 2**glance_bits
        self.waited, self.step = 0, False

    def clock(self, searching: int, promising: int) -> None:
        self.waited += 1
        self.step = bool(searching) and self.waited % (self.glance * (8 if promising else 1)) == 0
        if self.step or not searching:
            self.waited = 0


class PortHealth:
    OUTPUTS = ("dead",)

    def __init__(self) -> None:
        self.strikes, self.dead = [0] * 4, 0

    def clock(self, probed: int, port: int, feeble: int) -> None:
        if probed:
            self.strikes[port] = self.strikes[port] + 1 if feeble else 0
            self.dead = sum((count >= 4) << bit for bit, count in enumerate(self.strikes))


class FadeAlarm:
    OUTPUTS = ("hunt",)

    def __init__(self) -> None:
        self.peak, self.rounds, self.wait, self.hunt = 0, 31, 0, False

    def has_fallen(self, level: int) -> bool:
        return level < min(SNOWY + 6, self.peak - 16) and self.peak > SNOWY

    def clock(
        self, level: int, fresh: int, moved: int, round_done: int, forget: int, rest: int
    ) -> None:
        self.hunt = level < SNOWY + 6 and self.rounds < 31 and self.wait == 0
        fell = fresh and self.has_fallen(level)

        if rest or moved or fell:
            self.peak = level
        elif fresh and level > self.peak:
            self.peak += 1
        elif forget:
            self.peak = max(self.peak - 1, 0)

        if rest:
            self.rounds = 31
        elif fell:
            self.rounds = self.wait = 0
        elif moved:
            self.wait = 2 * self.rounds + 1
        elif round_done and self.rounds < 31:
            self.wait = 2 * self.rounds + 1
            self.rounds += 1
        elif fresh and level <= SNOWY:
            self.wait = max(self.wait - 1, 0)


class Policy:
    OUTPUTS = ("index", "visiting")

    def __init__(self) -> None:
        self.alarm, self.health = FadeAlarm(), PortHealth()
        self.index = self.home = self.visited = self.level = self.gain = self.judging = 0
        self.visiting = self.probing = False
        self.offset = 1
        self.news = (0, 0, 0)  # for the alarm: fresh, moved and round_done

    @property
    def better(self) -> bool:
        return self.gain > (6 if self.probing and self.level >= SNOWY else 0)

    def clock(
        self,
        allowed: int,
        locked: int,
        scan_step: int,
        switch_point: int,
        return_point: int,
        guard: int,
        probe: int,
        probe_port: int,
        may_try: int,
        reading: int,
        quality: int,
    ) -> None:
        home, hunt, level = self.home, self.alarm.hunt, self.level
        candidate = (home + self.offset) % 4
        worth_trying = bool(self.offset and (allowed & ~self.health.dead) >> candidate & 1)

        forget = switch_point and probe and probe_port == 0
        self.alarm.clock(level, *self.news, forget, not locked)
        self.health.clock(self.judging and self.probing, self.visited, self.gain < -40)
        self._judge(quality, worth_trying)
        self.gain, self.judging = quality - level, reading

        if not locked or (switch_point and not guard):
            was_visiting = self.visiting
            self.index, self.visiting, self.probing = home, False, False
            if not allowed >> home & 1 or (scan_step and not locked):
                ports = (port % 4 for port in range(home + 1, home + 4))
                self.index = self.home = next((n for n in ports if allowed >> n & 1), home)
            elif locked and probe and probe_port != home and allowed >> probe_port & 1:
                self.index = self.visited = probe_port
                self.visiting = self.probing = True
            elif locked and may_try and hunt and worth_trying and not was_visiting:
                self.index = self.visited = candidate
                self.visiting = True
        elif return_point and self.probing and not guard:
            self.index = home

    def _judge(self, quality: int, worth_trying: bool) -> None:
        at_home, moves = not self.visiting, self.visiting and self.better
        round_done = at_home and self.offset == 0
        self.news = (at_home, moves, round_done) if self.judging else (0, 0, 0)
        tried = self.judging and self.visiting and not self.probing
        if self.judging and (moves or round_done):
            self.offset = 1
        elif tried or (self.offset and not worth_trying):
            self.offset = (self.offset + 1) % 4
        if self.judging and (at_home or moves):
            self.level = quality
        if self.judging and moves:
            self.home = self.visited
