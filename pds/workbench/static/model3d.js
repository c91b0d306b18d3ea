// The ship in three.js: her rooms within a glassy hull, cut by one plane and capped there.
import { OrbitControls, THREE } from "nicegui-scene";

const INK = 0x1c2530;
const FLAT = [[1, 2], [0, 2], [0, 1]]; // the axes of a cut's shapes, by the axis that it is square to
const REMOVED = [-1, -1, 1]; // the side of a cut that is taken away, which faces the first camera

async function fetchMeshes(ship, numbers) {
  const answer = await fetch(`scenery/${ship.scenery}/meshes?wanted=${numbers}`);
  if (!answer.ok) return [];
  const bytes = await answer.arrayBuffer();
  let offset = 0;
  const take = (Kind, count) => new Kind(bytes, (offset += 4 * count) - 4 * count, count);
  return numbers.map((number) => {
    const [vertices, faces] = take(Uint32Array, 2);
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.BufferAttribute(take(Float32Array, 3 * vertices), 3));
    geometry.setIndex(new THREE.BufferAttribute(take(Uint32Array, 3 * faces), 1));
    return [number, { geometry, edges: new THREE.EdgesGeometry(geometry, 35) }];
  });
}

function capOf(shape, axis, at) {
  const rings = shape.map((ring) => ring.map(([a, b]) => new THREE.Vector2(a, b)));
  const inSpace = ({ x, y }) => new THREE.Vector3().setComponent(axis, at).setComponent(FLAT[axis][0], x).setComponent(FLAT[axis][1], y);
  const holes = rings.filter((ring) => THREE.ShapeUtils.isClockWise(ring));
  const corners = rings
    .filter((ring) => !holes.includes(ring))
    .flatMap((ring) => {
      const box = new THREE.Box2().setFromPoints(ring);
      const own = holes.filter((hole) => hole.every((point) => box.containsPoint(point)));
      const faces = THREE.ShapeUtils.triangulateShape(ring, own);
      const points = [ring, ...own].flat();
      return faces.flat().map((number) => inSpace(points[number]));
    });
  const edges = rings.flatMap((ring) => ring.flatMap((point, n) => [point, ring[(n + 1) % ring.length]].map(inSpace)));
  return { geometry: new THREE.BufferGeometry().setFromPoints(corners), edges: new THREE.BufferGeometry().setFromPoints(edges) };
}

// As over a remote desktop. Smooth edges would then cost more than all the rest.
function isDrawnBySoftware() {
  const gl = document.createElement("canvas").getContext("webgl2");
  const name = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return /swiftshader|llvmpipe|basic render/i.test(name);
}

function foremost({ attributes: { position } }) {
  let found = 0;
  for (let number = 1; number < position.count; number++) if (position.getX(number) > position.getX(found)) found = number;
  return new THREE.Vector3().fromBufferAttribute(position, found).toArray();
}

function clear(group, withGeometry) {
  group.traverse((object) => {
    object.material?.dispose();
    if (withGeometry) object.geometry?.dispose();
  });
  group.clear();
}

export class Model3D {
  constructor(canvas, onFrame) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: !isDrawnBySoftware(), alpha: true });
    this.renderer.localClippingEnabled = true;
    this.camera = new THREE.PerspectiveCamera(22);
    this.camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener("change", () => this.redraw());
    this.controls.addEventListener("start", () => (this.isTurned = true));
    this.light = new THREE.DirectionalLight(0xffffff, 1.5);
    [this.solids, this.caps, this.marks] = [1, 2, 3].map(() => new THREE.Group());
    this.scene = new THREE.Scene().add(new THREE.AmbientLight(0xffffff, 1.75), this.light, this.light.target, this.solids, this.caps, this.marks);
    this.plane = new THREE.Plane(new THREE.Vector3(0, 0, -1), 1e9);
    this.meshes = new Map();
    this.onFrame = onFrame;
  }

  dispose() {
    this.controls.dispose();
    this.renderer.dispose();
  }

  resize(width, height) {
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.camera.aspect = width / height;
    if (this.box && !this.isTurned) this.home();
    this.camera.updateProjectionMatrix();
    this.redraw();
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.light.target.position.copy(this.controls.target);
      this.light.position.copy(this.camera.position).z += this.camera.position.distanceTo(this.controls.target);
      this.renderer.render(this.scene, this.camera);
      this.onFrame();
    });
  }

  // From the starboard quarter, so that the bow is to the right as in the profile, and as near as shows all of her.
  home() {
    const { camera, box } = this;
    const [centre, size] = [box.getCenter(new THREE.Vector3()), box.getSize(new THREE.Vector3()).length()];
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => new THREE.Vector3(...[..."xyz"].map((key, axis) => ((n >> axis) & 1 ? box.max : box.min)[key])));
    [camera.near, camera.far, this.isTurned] = [size / 50, size * 40, false];
    camera.updateProjectionMatrix();
    this.controls.target.copy(centre);
    let distance = 3 * size;
    for (let round = 0; round < 5; round++) {
      camera.position.set(-0.62, -1, 0.62).setLength(distance).add(centre);
      camera.lookAt(centre);
      camera.updateMatrixWorld();
      distance *= Math.max(...corners.map((corner) => corner.clone().project(camera)).flatMap(({ x, y }) => [Math.abs(x), Math.abs(y)])) ** 0.8 / 0.95;
    }
    this.controls.update();
  }

  turn(around, over) {
    const [upright, arm] = [new THREE.Vector3(0, 0, 1), this.camera.position.clone().sub(this.controls.target)];
    const raised = arm.clone().applyAxisAngle(arm.clone().cross(upright).normalize(), over);
    this.place((Math.abs(raised.z) < 0.98 * arm.length() ? raised : arm).applyAxisAngle(upright, around));
  }

  approach(factor) {
    this.place(this.camera.position.clone().sub(this.controls.target).multiplyScalar(factor));
  }

  place(arm) {
    this.isTurned = true;
    this.camera.position.copy(arm.add(this.controls.target));
    this.controls.update();
  }

  body({ geometry, edges }, room, isClipped) {
    const clippingPlanes = isClipped ? [this.plane] : [];
    const side = isClipped ? THREE.FrontSide : THREE.DoubleSide;
    const style = { flatShading: true, clippingPlanes, side, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
    const mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial(style));
    mesh.userData = { room, isClipped };
    return mesh.add(new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ color: INK, clippingPlanes, transparent: true, opacity: 0.5 })));
  }

  // Resolves to whether this is still the latest ship. Meshes that an edit left alone are kept.
  async show(ship) {
    this.wanted = ship;
    const numbers = [ship.hull, ...ship.rooms.map((room) => room.mesh)];
    const missing = numbers.filter((number) => !this.meshes.has(number));
    for (let first = 0; first < missing.length; first += 500) {
      (await fetchMeshes(ship, missing.slice(first, first + 500))).forEach(([number, mesh]) => this.meshes.set(number, mesh));
    }
    if (this.wanted !== ship || !numbers.every((number) => this.meshes.has(number))) return false;
    for (const [number, { geometry, edges }] of this.meshes) {
      if (!numbers.includes(number)) [geometry.dispose(), edges.dispose(), this.meshes.delete(number)];
    }
    clear(this.solids, false);
    const hull = this.body(this.meshes.get(ship.hull), null, false);
    hull.material.setValues({ color: 0x9db4c8, side: THREE.FrontSide, polygonOffsetFactor: 3, polygonOffsetUnits: 3 });
    if (ship.rooms.length) {
      hull.material.setValues({ transparent: true, opacity: 0.3, depthWrite: false, side: THREE.BackSide });
      hull.children[0].material.opacity = 0.25;
    }
    this.solids.add(hull, ...ship.rooms.map((room, number) => this.body(this.meshes.get(room.mesh), number, true)));
    const isNewHull = ship.hull !== this.ship?.hull;
    [this.ship, this.box] = [ship, new THREE.Box3(...ship.bounds.map((corner) => new THREE.Vector3(...corner)))];
    if (isNewHull) {
      this.bow = foremost(hull.geometry);
      this.home();
    }
    return true;
  }

  // `cut` is as the flat views have it, or null for the whole ship.
  cut(axis, cut) {
    clear(this.caps, true);
    this.plane.normal.set(0, 0, 0).setComponent(axis ?? 2, -REMOVED[axis ?? 2]);
    this.plane.constant = cut ? REMOVED[axis] * (cut.at + 0.001) : 1e9;
    // The cut of the ship before an edit will do until the new one comes.
    if (cut?.ship.rooms.length === this.ship.rooms.length) cut.rooms.forEach(({ room, shape }) => this.caps.add(this.body(capOf(shape, axis, cut.at), room, false)));
  }

  // A picked room is outlined through whatever hides it.
  paint(colourOf, picked, place) {
    for (const { material, userData } of [...this.solids.children, ...this.caps.children]) {
      if (userData.room !== null) material.color.set(userData.room === picked ? "#5aa9e6" : colourOf(userData.room));
    }
    clear(this.marks, true);
    const outline = (edges, color) => this.marks.add(new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ color, depthTest: false, transparent: true })));
    const edgesOf = (room) => this.meshes.get(room.mesh).edges.clone();
    this.ship.rooms.forEach((room, number) => {
      if (number === picked || place?.rooms.includes(room.name)) outline(edgesOf(room), number === picked ? 0x0b3f75 : 0x5b3a9b);
    });
    const margin = 0.012 * (this.box.max.x - this.box.min.x); // so that a point shows
    for (const [low, high] of place?.boxes ?? []) {
      const box = new THREE.BoxGeometry(...high.map((value, axis) => value - low[axis] + margin));
      outline(new THREE.EdgesGeometry(box.translate(...high.map((value, axis) => (value + low[axis]) / 2))), 0x5b3a9b);
    }
    const points = new THREE.BufferGeometry().setFromPoints(this.ship.openings.map(({ at }) => new THREE.Vector3(...at)));
    this.marks.add(new THREE.Points(points, new THREE.PointsMaterial({ color: 0xa82a1e, size: 5, sizeAttenuation: false })));
    this.redraw();
  }

  // The room and the point that are seen at a place on the canvas, from -1 to 1 each way.
  hit(x, y) {
    const ray = new THREE.Raycaster();
    ray.setFromCamera(new THREE.Vector2(x, y), this.camera);
    const bodies = [...this.solids.children, ...this.caps.children].filter((body) => body.userData.room !== null);
    const found = ray.intersectObjects(bodies, false).find(({ object, point }) => !object.userData.isClipped || this.plane.distanceToPoint(point) >= 0);
    return found && { room: found.object.userData.room, at: found.point.toArray() };
  }

  onCanvas(point) {
    const { x, y } = new THREE.Vector3(...point).project(this.camera);
    return [(x + 1) / 2, (1 - y) / 2];
  }
}
