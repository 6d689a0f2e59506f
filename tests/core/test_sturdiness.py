"""Signals, forks, threads and exhausted memory. What could kill Python runs in a subprocess."""

import concurrent.futures
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import stencillab as sl
from support.random_scenes import planes_bytes, random_scene
from support.systems import linux_only, posix_only

PRELUDE = """
import os, signal, threading, time
import numpy as np
import stencillab as sl
sl.configure(threads=3)
COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))
MANY = np.broadcast_to(np.eye(4), (200_000, 4, 4))
def still_works(target):
    target.clear()
    target.draw(sl.quad(), COUNT)
    return bool((target.stencil == 1).all())
"""


def output_of(code):
    """A process that hangs fails here by its time-out."""
    done = subprocess.run(
        [
            sys.executable,
            "-W",
            "ignore",
            "-X",
            "faulthandler",
            "-c",
            PRELUDE + textwrap.dedent(code),
        ],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.mark.parametrize(
    "endless",
    [
        "sl.quad(), transform=MANY, lighting=sl.Phong()",
        "sl.torus(rings=900, sides=400), transform=MANY * 0",
        "sl.torus(rings=900, sides=400), transform=MANY * 0, shader=lambda batch: batch.color",
    ],
    ids=["filling", "setting up", "listing fragments"],
)
def test_ctrl_c_ends_a_render_that_would_take_many_minutes(endless):
    assert output_of(f"""
        target, scene = sl.Framebuffer(2000, 2000), sl.Scene(2000, 2000)
        scene.draw({endless})
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # A Python thread sends the signal, which it could not do if drawing held the GIL.
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            scene.render(into=target)
        except KeyboardInterrupt:
            print(still_works(target))
    """) == ["True"]


def test_a_signal_handler_may_draw_elsewhere_and_is_refused_on_the_busy_target():
    assert (
        output_of("""
        target, scene = sl.Framebuffer(2000, 2000), sl.Scene(2000, 2000)
        scene.draw(sl.quad(), transform=MANY, lighting=sl.Phong())
        def handler(*_):
            print(still_works(sl.Framebuffer(600, 600)))
            target.clear()
        signal.signal(signal.SIGINT, handler)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            scene.render(into=target)
        except RuntimeError as error:
            print("handler" in str(error), still_works(target))
    """)
        == ["True"] * 3
    )


@posix_only
def test_a_forked_child_draws_even_to_a_target_that_the_parent_was_drawing_to():
    assert output_of("""
        target = sl.Framebuffer(600, 600)
        threading.Thread(
            target=target.draw, args=(sl.quad(),), kwargs={"transform": MANY}, daemon=True
        ).start()
        while not target.color.any():
            time.sleep(0.01)
        if (child := os.fork()) == 0:
            os._exit(0 if still_works(target) else 1)
        print(os.waitpid(child, 0)[1])
    """) == ["0"]


def test_threads_that_have_drawn_end_cleanly():
    assert output_of("""
        for _ in range(50):
            thread = threading.Thread(target=still_works, args=[sl.Framebuffer(600, 600)])
            thread.start()
            thread.join()
        print(still_works(sl.Framebuffer(600, 600)))
    """) == ["True"]


def test_python_exits_cleanly_while_daemon_threads_draw():
    assert output_of("""
        def draw_for_ever(target, mesh):
            while True:
                target.draw(mesh)
                target.clear()
        for side in (8, 700):
            arguments = sl.Framebuffer(side, side), sl.quad()
            threading.Thread(target=draw_for_ever, args=arguments, daemon=True).start()
        time.sleep(0.2)
        print("leaving")
    """) == ["leaving"]


@linux_only
def test_under_a_2_gb_cap_too_much_is_a_memory_error_and_past_a_limit_is_refused():
    assert output_of("""
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        zeros = lambda *shape: np.broadcast_to(np.uint8(0), shape)
        for attempt in [
            lambda: sl.Framebuffer(16384, 16384),
            lambda: sl.Mesh(zeros(90_000_000, 4)),
            lambda: sl.Framebuffer(16385, 16385),
            lambda: sl.Mesh(zeros(150_000_003, 3)),
            lambda: sl.Texture(zeros(16385, 16385, 4)),
            lambda: sl.Scene(9, 9).draw(sl.quad(), model=zeros(10**9, 4, 4)),
        ]:
            try:
                attempt()
            except (MemoryError, ValueError) as error:
                print("memory" if isinstance(error, MemoryError) else "refused")
        print(still_works(sl.Framebuffer(600, 600)))
    """) == ["memory"] * 2 + ["refused"] * 4 + ["True"]


CAP = """
import mmap, resource
def leave_only(megabytes):
    with open("/proc/self/statm") as sizes:
        used = int(sizes.read().split()[0]) * mmap.PAGESIZE
    resource.setrlimit(resource.RLIMIT_AS, (used + int(megabytes * 2**20), resource.RLIM_INFINITY))
def lift_cap():
    resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
ring, target, scene = sl.torus(rings=400, sides=200), sl.Framebuffer(640, 480), sl.Scene(640, 480)
scene.draw(ring, COUNT, transform=[sl.fit_camera(ring)] * 4, lighting=sl.Phong())
"""


@linux_only
@pytest.mark.parametrize("threads", [2, 16, 256])
@pytest.mark.parametrize("have_started", [False, True])
def test_workers_that_run_out_of_memory_give_a_memory_error_with_its_cause(threads, have_started):
    outcomes = output_of(
        CAP
        + textwrap.dedent(f"""
        sl.configure(threads={threads})
        if {have_started}:
            sl.Framebuffer(64, 16384).clear()
        for megabytes in [0.1, 1, 8.1, 8.2, 9, 17, 40, 210, 280]:
            leave_only(megabytes)
            try:
                scene.render(into=target)
                print("drawn")
            except MemoryError as error:
                print("named" if "refused stencillab more memory" in str(error) else "bare")
            lift_cap()
        print(still_works(target))
        """)
    )
    assert outcomes.pop() == "True"
    assert set(outcomes) <= {"named", "drawn"}
    assert have_started or outcomes[0] == "named"  # workers that have started have some in hand


@linux_only
def test_the_workers_stacks_leave_room_for_the_work():
    code = "sl.configure(threads=256); leave_only(700); scene.render(); print(len(bytes(10**7)))"
    assert output_of(CAP + code) == ["10000000"]


def test_threads_that_share_a_framebuffer_lose_no_draw():
    target, quad = sl.Framebuffer(400, 300), sl.quad()
    state = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))
    with concurrent.futures.ThreadPoolExecutor(5) as pool:
        list(pool.map(lambda _: target.draw(quad, state), range(250)))
    assert (target.stencil == 250).all()


def test_threads_that_share_a_scene_get_the_same_bytes():
    scene = random_scene(np.random.default_rng(3), 500)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        results = set(pool.map(lambda _: planes_bytes(scene.render()), range(12)))
    assert results == {planes_bytes(scene.render())}
