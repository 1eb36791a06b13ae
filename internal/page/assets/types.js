// What the server sends, and what the steps share. Lengths are in metres; y runs up.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {floor?: string, z?: number}} Place
 * @typedef {{a: Point, b: Point, material: string}} Wall
 * @typedef {{name: string, polygon: Point[], level_dbm?: number, coverage_percent?: number, critical?: boolean}} Zone
 * @typedef {{image: string, metres_per_pixel?: number, origin?: Point}} Background
 * @typedef {{name: string, height_m?: number, drawing_origin?: Point, outline?: Point[][], holes?: Point[][], no_go?: Point[][], zones?: Zone[],
 *   mounting_points?: Point[], background?: Background}} Floor
 * @typedef {{type?: string, azimuth_deg?: number, tilt_deg?: number}} Aim
 * @typedef {Place & Aim & {id: string, frequency_mhz?: number, eirp_dbm?: number}} Transmitter
 * @typedef {{name?: string, frequency_mhz: number, level_dbm?: number, coverage_percent?: number, eirp_offset_db?: number}} Band
 * @typedef {{gain_dbi?: number, beamwidth_deg?: number, pattern?: string}} AntennaType
 * @typedef {{level_dbm: number, coverage_percent: number, margin_db?: number, sigma_db?: number,
 *   leakage?: {level_dbm: number, distance_m: number}}} Target
 * @typedef {{installed?: Transmitter[], types?: string[], min_eirp_dbm?: number, max_eirp_dbm?: number, step_db?: number, count?: number,
 *   height_m?: number}} AntennaRules
 * @typedef {{source: Place & {power_dbm: number, carriers?: number}, risers?: Point[], cable?: string}} Feed
 * @typedef {{name: string, frequency_mhz: number, bands?: Band[], materials?: Record<string, {loss_db?: number, pinned?: boolean}>,
 *   model?: {floor_loss_db?: number}, floors: Floor[], antenna_types?: Record<string, AntennaType>, transmitters?: Transmitter[], target: Target,
 *   antennas?: AntennaRules, feed?: Feed, acceptance?: Record<string, any>, report?: {client?: string, engineer?: string}}} Site
 * @typedef {{site: Site, walls: Wall[][]}} Building  The walls are by floor.
 * @typedef {{title: string, edges: number[], colours: string[], names?: string[]}} Scale
 * @typedef {{name: string, loss_db: number, colour: string}} Material
 * @typedef {Building & {revision: string, outlines: Point[][][], materials: Material[], eirp_steps_dbm: number[], directional: string[],
 *   scales: Record<'level' | 'error' | 'uncertainty' | 'coverage' | 'served', Scale>, warnings: string[]}} SiteReply
 *
 * @typedef {{id: string, frequency_mhz: number, level_dbm: number | null, floor_dbm: number, warnings: string[]}} Channel
 * @typedef {{port: string, instrument: string, lost: string, transmitters: Channel[], top_pace_m_per_s: number,
 *   test: string, advice: string, warnings: string[], taking: (Place & {share: number}) | null}} Analyser
 * @typedef {{time_ms: number, project: string, folder: string, practice: boolean, problem: string,
 *   revisions: Record<'site' | 'readings' | 'fit' | 'plan' | 'acceptance', string>, tests: string[], analyser: Analyser | null, following: boolean, fitting: boolean,
 *   planning: {text: string, share: number} | null, plan_problem: string}} State
 *
 * @typedef {Place & {id: string, point: string, tx: string, floor: string, level_dbm: number, below_floor: boolean,
 *   band: number, frequency_mhz: number, samples: number, simulated: boolean}} Reading
 * @typedef {Point & {key: string, name: string, floor: string, readings: Reading[]}} Spot  The readings at one place.
 * @typedef {{name: string, start_db: number, loss_db: number, low_db: number, high_db: number, paths: number, note?: string}} Loss
 * @typedef {{readings: number, held_out_rmse_db: number, materials: Loss[]}} Earlier
 * @typedef {{problem: string, model: string, exponent: number, readings: number, start_rmse_db: number,
 *   held_out_rmse_db: number, materials: Loss[], warnings: string[], blunders: string[], enough: boolean, advice: string, next: Place[],
 *   move_to: Transmitter | null, unproven: string[], errors_db: Record<string, number>, suspects: string[], history: Earlier[],
 *   bands: (Earlier & {model: string, exponent: number, start_rmse_db: number, carried_from_mhz: number})[]}} Fit
 *
 * @typedef {Place & Aim & {id: string, eirp_dbm: number, locked?: boolean, installed?: boolean, given?: boolean}} Antenna
 * @typedef {'pass' | 'fail' | 'unproven'} Verdict
 * @typedef {{coverage_percent: number, plain_coverage_percent: number, verdict: Verdict}} Coverage
 * @typedef {{name: string, coverage_percent: number, target_met: boolean, in_hand_db: number}} BandFigures
 * @typedef {Coverage & {antennas: Antenna[], sigma_db: number, unproven: string[], shortfalls?: string[], warnings: string[], stale: string,
 *   bands: (Coverage & BandFigures & {areas: (Coverage & {floor: string, zone?: string})[]})[], deciding_band?: string, in_hand_db: number,
 *   total_power_mw: number, pass_chance: string, spare?: string[], one_fewer?: {antennas: number, coverage_percent: number}, leakage?: {level_dbm: number, distance_m: number}}} Plan
 * @typedef {{antenna: string, level_dbm: number, served_percent: number, distance_m: number, walls: string[], floors: number}} Service
 * @typedef {{cable_m: number, cost: number, placeholder_prices: boolean, coverage_percent: number, verdict: Verdict, unproven: string[],
 *   shortfalls: string[], warnings: string[], cables: string[], bands: (BandFigures & {uplink?: Omit<BandFigures, 'name'>})[], bill: {part: string, quantity: number, unit: string, cost: number}[],
 *   antennas: {id: string, eirp_dbm: number, port_dbm: number, planned_eirp_dbm: number}[],
 *   network: (Place & {kind: string, route?: {floor: string, points: Point[]}[]})[]}} Network
 * @typedef {Point & {point: string, label: string, polygon: Point[], critical: boolean, state: 'unread' | 'no voice' | 'pass' | 'fail', why?: string,
 *   level_dbm: number | null, needed_dbm: number, voice_quality: number | null, uplink_dbm: number | null, readings: number, reading_ids: string[]}} Cell
 * @typedef {{verdict: 'pass' | 'fail' | 'retest' | 'incomplete', covered_percent: number, covered_low_percent: number, covered_high_percent: number,
 *   cells_judged: number, share_band: number, floors: {floor: string, band: number, cells: Cell[]}[], route: string[], points: number, reasons: string[], scope: string,
 *   rules: {subject: string, text: string}[], voice_required: boolean, presets: string[], simulated: boolean, warnings: string[]}} Acceptance
 * @typedef {{name: string, antennas: Antenna[], problem: string}} Design
 * @typedef {{plan: Plan | null, designs: Design[], warnings: string[]}} PlanReply
 * @typedef {{low: Point, cell_m: number, columns: number, rows: number, values: (number | null)[]}} Field  From the bottom row up.
 */

/**
 * What a finger, a mouse or the crosshair does on the plan.
 * @typedef {object} Tool
 * @property {string} [hint] Shown over the plan.
 * @property {(at: Point, timeMs: number) => void} [tap]
 * @property {(at: Point) => Drag | null} [grab] Null lets the drag pan instead.
 * @property {() => void} [cancel] Escape.
 * @property {() => void} [remove] Delete.
 * @property {() => Point[]} [marks] What the N key steps through.
 *
 * @typedef {{move: (to: Point) => void, drop: () => void, abandon: () => void}} Drag
 *
 * @typedef {object} Step
 * @property {string} id
 * @property {string} title
 * @property {() => boolean} done
 * @property {() => import('./dom.js').Child} heading
 * @property {() => import('./dom.js').Child} strip One line that is always in sight.
 * @property {() => import('./dom.js').Child} [card] What is selected, or needs an answer now. On a phone it lies over the plan.
 * @property {() => import('./dom.js').Child} panel The rest, which a phone keeps folded away.
 * @property {() => import('./dom.js').Child} action The one obvious next thing, kept in sight under the panel.
 * @property {() => boolean} [shown] Whether it has a tab yet.
 * @property {() => boolean} [byBand] Whether it shows one band at a time.
 * @property {() => Tool} tool
 * @property {(painter: import('./painter.js').Painter) => void} paint
 * @property {() => import('./dom.js').Child} [legend]
 */
export {};
