// What the server sends: see configurator/services/store3d/. Lengths are metres, and y is up.

export type Triple = [number, number, number];
export interface Level { y: number; headroom: number; label_height: number; pack_size: number; packs: number[] }
export interface Fixture { boxes: [material: string, centre: Triple, size: Triple][]; levels: Level[]; sign_y: number }
export interface Bay { x: number; z: number; angle: number; fixture: number; aisle: string }
export interface Floor {
  bays: Bay[];
  fixtures: Fixture[];
  places: [bay: number, level: number][];
  entrance: [x: number, z: number, yaw: number];
  walls: [left: number, far: number, right: number, near: number];
  height: number;
  bay_width: number;
  bay_depth: number;
  shelf_width: number;
  standing_off: number;
}

export interface View {
  code: string;
  name: string;
  brand: string;
  category: string;
  price: number | null;
  sale_price: number | null;
  image: string;
  picture: string;
  url: string;
  shared_with: string[];
  more_sharing: number;
}
export interface Display { slot: string; sign: string; views: View[] }

export interface Avatar {
  id: string;
  name: string;
  colour: number;
  pose: [x: number, eyes: number, z: number, yaw: number] | null;
  slot: number | null;
  away: boolean;
  call: { slot: number; number: number } | null;
}
export interface Suggestion { friend: string; slot: string; product: string }
export interface Seen { avatars: Avatar[]; key: string; displays?: Display[] }
export interface Synced extends Seen { inside: boolean; reached: number; suggestion: Suggestion | null }

export interface Config {
  has_three: boolean;
  pictures: string;
  colours: Record<string, string>;
  store: string;
  currency: string;
  floor: Floor;
  weights?: number[];
}

// What the scripts pass among themselves. A slot is known by its place in the walk, from 0.

/** At a yaw of 0 one looks along −z. */
export interface Spot { x: number; z: number; yaw: number }
export interface Action { label: string; run?: () => void; href?: string }
/** Something to read and answer: in the page, or on a panel in a headset. */
export interface Prompt { title: string; lines: string[]; view?: View; actions: Action[] }
/** What a pointer rests on: a slot, the button that flips its views, or the floor. */
export interface Target { distance: number; slot?: number; flips?: boolean; floor?: { x: number; z: number } }
